fun bump(ref n : int) -> int return n = n + 1;
fun pair(a : int, b : int) -> int return a * 10 + b;

fun main() -> int {
    var x : int = 1;
    print(x + bump(x));
    print(pair(x, x = 7));
    print((x = 1) + (x = 2));
    return 0;
}
