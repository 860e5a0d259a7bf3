fun main() -> int {
    print(print(false) and print(true) or print(1) == 1 or print(2) == 2);
    true ? print(3) : print(4);
    return 0;
}
