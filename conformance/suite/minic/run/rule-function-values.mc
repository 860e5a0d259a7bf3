fun inc(n : int) -> int return n + 1;
fun twice(f : (int) -> int, n : int) -> int return f(f(n));
fun choose(up : bool) -> (int) -> int {
    fun dec(n : int) -> int return n - 1;
    return up ? inc : dec;
}
fun replace(ref f : (int) -> int) -> bool return (f = choose(false)) == inc;

fun main() -> int {
    var f : (int) -> int = choose(true);
    print(twice(f, 5));
    print(f == inc);
    print(replace(f));
    print(f(5) * choose(true)(1));
    return 0;
}
