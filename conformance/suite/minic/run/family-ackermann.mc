# Ackermann's function and Takeuchi's, whose arguments are themselves calls.
fun ackermann(m : int, n : int) -> int {
    if (m == 0) return n + 1; else ;
    if (n == 0) return ackermann(m - 1, 1); else ;
    return ackermann(m - 1, ackermann(m, n - 1));
}

fun tak(x : int, y : int, z : int) -> int {
    if (y >= x) return z; else ;
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

fun main() -> int {
    print(ackermann(2, 3));
    print(ackermann(3, 5));
    print(tak(18, 12, 6));
    print(tak(4, -2, -5));
    return 0;
}
