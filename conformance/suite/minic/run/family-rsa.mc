# A toy RSA key: the private exponent by extended Euclid, then powers by squaring.
fun power(base : int, exponent : int, modulus : int) -> int {
    var result : int = 0;
    result = 1;
    while (exponent > 0) {
        if (exponent % 2 == 1) result = result * base % modulus; else ;
        base = base * base % modulus;
        exponent = exponent / 2;
    }
    return result;
}

fun inverse(a : int, modulus : int) -> int {
    var b : int = 0;
    var x : int = 0;
    var y : int = 0;
    var q : int = 0;
    var spare : int = 0;
    b = modulus;
    x = 1;
    y = 0;
    while (b != 0) {
        q = a / b;
        spare = a - q * b;
        a = b;
        b = spare;
        spare = x - q * y;
        x = y;
        y = spare;
    }
    if (x < 0) return x + modulus; else ;
    return x;
}

fun main() -> int {
    var secret : int = 0;
    var message : int = 0;
    var sealed : int = 0;
    secret = inverse(17, 190 * 210);
    print(secret);
    message = 1000;
    while (message < 1004) {
        sealed = power(message, 17, 191 * 211);
        print(sealed);
        print(power(sealed, secret, 191 * 211));
        message = message + 1;
    }
    return 0;
}
