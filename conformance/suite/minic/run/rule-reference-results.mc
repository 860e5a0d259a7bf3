fun larger(ref a : int, ref b : int) -> ref int return a > b ? a : b;

fun main() -> int {
    var x : int = 1;
    var y : int = 2;
    larger(x, y) = 5;
    (x < y ? x : y) = 3;
    ref r : int = y = y + 1;
    (r = r + 1) = r * 2;
    print(x);
    print(y);
    return 0;
}
