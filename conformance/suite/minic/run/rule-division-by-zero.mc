fun main() -> int {
    print(1);
    /1;
    return 0;
}
