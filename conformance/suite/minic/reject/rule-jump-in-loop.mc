fun main() -> int {
    while (read() > 0) {
        fun leave() -> int { break; return 0; }
    }
    return 0;
}
