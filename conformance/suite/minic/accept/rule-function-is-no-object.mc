fun one() -> int return 1;
var f : () -> int = one;

fun main() -> int {
    f = one;
    return 0;
}
