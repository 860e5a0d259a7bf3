fun main() -> int {
    { var n : int = 1; print(n); }
    print(n);
    return 0;
}
