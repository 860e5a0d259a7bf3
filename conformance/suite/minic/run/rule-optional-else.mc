fun main() -> int {
    if (true) if (false) print(1); else print(2);
    if false then print(3);
    return 0;
}
