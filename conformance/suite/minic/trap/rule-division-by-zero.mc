fun main() -> int {
    print(1);
    /0;
    return 0;
}
