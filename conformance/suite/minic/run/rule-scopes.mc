var x : int = 1;
fun f(x : int) -> int { var x : int = x * 10; return x; }

fun main() -> int {
    { var x : int = x + 1; print(x); }
    print(f(3) + x);
    return 0;
}
