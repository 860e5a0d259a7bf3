fun main() -> int {
    print(2147483647 + 1);
    print(-7 / 2);
    print(-7 % 2);
    print(16777216.0 + 1.0);
    print(0.1 + 0.2);
    print(1.0 / 0.0);
    return 0;
}
