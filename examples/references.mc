# Euclid's algorithm, with references that pick which variable to change.

fun larger(ref a : int, ref b : int) -> ref int return a > b ? a : b;

fun gcd(a : int, b : int) -> int {
    while (a != b) {
        ref big : int = larger(a, b);
        big = 2 * big - a - b;
    }
    return a;
}

fun main() -> int {
    print(gcd(1071, 462));
    return 0;
}
