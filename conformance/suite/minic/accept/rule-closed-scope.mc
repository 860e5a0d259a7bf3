fun main() -> int {
    { var n : int = 1; print(n); }
    return 0;
}
