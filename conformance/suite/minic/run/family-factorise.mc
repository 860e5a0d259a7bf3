# Prime factors by trial division, and Euler's totient from them.
fun totient(n : int) -> int {
    var result : int = 0;
    var p : int = 0;
    result = n;
    p = 2;
    while (p * p <= n) {
        if (n % p == 0) {
            print(p);
            result = result / p * (p - 1);
            while (n % p == 0) {
                n = n / p;
            }
        } else ;
        p = p + 1;
    }
    if (n > 1) {
        print(n);
        result = result / n * (n - 1);
    } else ;
    return result;
}

fun main() -> int {
    print(totient(360360));
    print(totient(999983));
    print(totient(2147395599));
    return 0;
}
