fun main() -> int {
    while (0) ;
    return 0;
}
