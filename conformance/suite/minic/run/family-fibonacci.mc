# Fibonacci numbers by recursion, by iteration and by doubling.
fun slow(n : int) -> int {
    if (n < 2) return n; else ;
    return slow(n - 1) + slow(n - 2);
}

fun stepwise(n : int) -> int {
    var a : int = 0;
    var b : int = 0;
    var i : int = 0;
    a = 0;
    b = 1;
    i = 0;
    while (i < n) {
        b = a + b;
        a = b - a;
        i = i + 1;
    }
    return a;
}

fun doubling(n : int) -> int {
    var a : int = 0;
    var b : int = 0;
    if (n < 3) return (n + 1) / 2; else ;
    a = doubling(n / 2);
    b = doubling(n / 2 + 1);
    if (n % 2 == 0) return a * (2 * b - a); else ;
    return a * a + b * b;
}

fun main() -> int {
    print(slow(20));
    print(stepwise(45));
    print(doubling(45));
    print(doubling(30));
    return 0;
}
