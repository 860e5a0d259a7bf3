fun factorial(n : int) -> int { return n < 2 ? 1 : n * factorial(n - 1); }

fun main() -> int { return factorial(5); }
