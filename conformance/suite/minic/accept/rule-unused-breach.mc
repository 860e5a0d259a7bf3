fun main() -> int {
    var n : int = 1;
    return 0;
}
