# Integer square roots by Newton's method, and cube roots by bisection.
fun squareRoot(n : int) -> int {
    var x : int = 0;
    var better : int = 0;
    x = n;
    better = n / 2 + 1;
    while (better < x) {
        x = better;
        better = (x + n / x) / 2;
    }
    return x;
}

fun cubeRoot(n : int) -> int {
    var low : int = 0;
    var high : int = 0;
    var middle : int = 0;
    low = 0;
    high = 1290;
    while (high - low > 1) {
        middle = (low + high) / 2;
        if (middle * middle * middle <= n) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

fun main() -> int {
    var n : int = 0;
    var i : int = 0;
    n = 7;
    i = 0;
    while (i < 7) {
        print(squareRoot(n));
        print(cubeRoot(n));
        n = n * 13 + i;
        i = i + 1;
    }
    return 0;
}
