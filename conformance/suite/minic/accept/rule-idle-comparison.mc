var n : int = 0;

fun main() -> int {
    n = 1;
    return 0;
}
