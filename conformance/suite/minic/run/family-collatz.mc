# Starting numbers whose Collatz sequences are longer than any before.
var peak : int = 0;

fun steps(n : int) -> int {
    var count : int = 0;
    count = 0;
    while (n != 1) {
        if (n % 2 == 0) {
            n = n / 2;
        } else {
            n = 3 * n + 1;
        }
        if (n > peak) peak = n; else ;
        count = count + 1;
    }
    return count;
}

fun main() -> int {
    var record : int = 0;
    var n : int = 0;
    var taken : int = 0;
    peak = 0;
    record = 0;
    n = 1;
    while (n < 300) {
        taken = steps(n);
        if (taken > record) {
            record = taken;
            print(n);
        } else ;
        n = n + 1;
    }
    print(record);
    print(peak);
    return 0;
}
