var n : int = 0;

fun main() -> int {
    n = true;
    return 0;
}
