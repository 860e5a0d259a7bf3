# Narcissistic numbers, palindromic squares and a Luhn check digit.
fun cubes(n : int) -> int {
    var digit : int = 0;
    if (n == 0) return 0; else ;
    digit = n % 10;
    return digit * digit * digit + cubes(n / 10);
}

fun isPalindrome(n : int) -> bool {
    var rest : int = 0;
    var mirror : int = 0;
    rest = n;
    mirror = 0;
    while (rest > 0) {
        mirror = mirror * 10 + rest % 10;
        rest = rest / 10;
    }
    return mirror == n;
}

fun luhn(n : int) -> int {
    var total : int = 0;
    var doubled : bool = false;
    var digit : int = 0;
    total = 0;
    doubled = true;
    while (n > 0) {
        digit = n % 10;
        if (doubled) digit = digit * 2 - digit / 5 * 9; else ;
        total = total + digit;
        doubled = not doubled;
        n = n / 10;
    }
    return total * 9 % 10;
}

fun main() -> int {
    var n : int = 0;
    n = 100;
    while (n < 1000) {
        if (cubes(n) == n) print(n); else ;
        if (isPalindrome(n * n) and not isPalindrome(n)) print(n * n); else ;
        n = n + 1;
    }
    print(luhn(799273987));
    return 0;
}
