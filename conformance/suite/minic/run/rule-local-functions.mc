fun sum_to(limit : int, ref calls : int) -> int {
    var sum : int = 0;
    fun add(n : int) -> int { calls = calls + 1; return sum = sum + n; }
    fun from(n : int) -> int {
        fun step() -> int return add(n) + from(n + 1);
        return n > limit ? 0 : step();
    }
    from(1);
    return sum;
}

fun main() -> int {
    var calls : int = 0;
    print(sum_to(4, calls));
    print(calls);
    return 0;
}
