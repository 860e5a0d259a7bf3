fun main() -> int {
    print(/4.0);
    print(/2);
    print(/-1);
    print(6.0 // 2.0);
    return 0;
}
