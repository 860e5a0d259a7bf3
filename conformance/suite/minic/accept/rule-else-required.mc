fun main() -> int {
    if (true) print(1); else ;
    return 0;
}
