# Ways to make change, and Catalan numbers from binomial coefficients.
fun coin(kind : int) -> int {
    if (kind == 1) {
        return 1;
    } else if (kind == 2) {
        return 5;
    } else if (kind == 3) {
        return 10;
    } else if (kind == 4) {
        return 25;
    } else ;
    return 50;
}

fun ways(amount : int, kinds : int) -> int {
    if (amount == 0) return 1; else ;
    if (amount < 0 or kinds == 0) return 0; else ;
    return ways(amount, kinds - 1) + ways(amount - coin(kinds), kinds);
}

fun choose(n : int, k : int) -> int {
    if (k == 0) return 1; else ;
    return choose(n - 1, k - 1) * n / k;
}

fun main() -> int {
    var n : int = 0;
    print(ways(100, 5));
    n = 8;
    while (n < 13) {
        print(choose(2 * n, n) / (n + 1));
        n = n + 1;
    }
    return 0;
}
