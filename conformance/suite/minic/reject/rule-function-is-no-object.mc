fun one() -> int return 1;
var f : () -> int = one;

fun main() -> int {
    one = f;
    return 0;
}
