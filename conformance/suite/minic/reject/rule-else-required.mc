fun main() -> int {
    if (true) print(1);
    return 0;
}
