fun gcd(a : int, b : int) → int return if b ≠ 0 then gcd(b, a rem b) else a;

fun main() -> int {
    var n : int = 100;
    while (n) ≥ 10 do n ← n div 3;
    if (n) - 1 ≤ 2 then print(n); else print(0);
    if (n == 3) -print(gcd(12, 18)); else ;
    if if n > 5 then false else true then if (false) ; else print(1); else ;
    if true then print(2) else print(3);
    return 0;
}
