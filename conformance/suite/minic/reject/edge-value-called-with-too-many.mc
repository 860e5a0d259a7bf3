# A call through a function value takes no spare argument.
fun apply(f : (int) -> int) -> int { return f(1, 2); }
