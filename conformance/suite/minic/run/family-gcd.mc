# Euclid's greatest common divisor, and the least common multiple of 1 to 20.
fun gcd(a : int, b : int) -> int {
    if (b == 0) return a; else ;
    return gcd(b, a % b);
}

fun main() -> int {
    var multiple : int = 0;
    var n : int = 0;
    print(gcd(1071, 462));
    print(gcd(832040, 514229));
    print(gcd(0, 9));
    multiple = 1;
    n = 2;
    while (n < 21) {
        multiple = multiple / gcd(multiple, n) * n;
        n = n + 1;
    }
    print(multiple);
    return 0;
}
