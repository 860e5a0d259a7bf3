# A function is a value.
fun square(n : int) -> int { return n * n; }

fun twice(f : (int) -> int, n : int) -> int { return f(f(n)); }

fun main() -> int { return twice(square, 3); }
