var global : float = 1.5;
ref alias : float = global;
fun swap(ref a : int, b : ref int) -> int { var t : int = a; a = b; return b = t; }
fun copy(var n : int) -> int { ref r : int = n; return r = 0; }

fun main() -> int {
    var x : int = 1;
    var y : int = 2;
    ref r : int = x;
    swap(r, y);
    copy(x);
    alias = alias * 2.0;
    print(x * 10 + y);
    print(global);
    return 0;
}
