fun main() -> int {
    return 0;
}
