fun odd(n : int) → bool return n rem 2 = 1;

fun main() → int {
    var n : int = 3;
    var test : (int) → bool = odd;
    var both : bool = n = 3 and test(n) = true;
    print(both);
    while not (n = 0) do n ← n - 1;
    both ← n = 1;
    print(both);
    print(if n + 1 = 1 then 10 else 20);
    return n;
}
