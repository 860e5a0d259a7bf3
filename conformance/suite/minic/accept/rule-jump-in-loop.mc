fun main() -> int {
    while (read() > 0) {
        break;
    }
    return 0;
}
