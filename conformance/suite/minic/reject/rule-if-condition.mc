fun main() -> int {
    if (1) ; else ;
    return 0;
}
