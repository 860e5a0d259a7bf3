fun main() -> int {
    while (false) ;
    return 0;
}
