fun main() -> int {
    if (true) ; else ;
    return 0;
}
