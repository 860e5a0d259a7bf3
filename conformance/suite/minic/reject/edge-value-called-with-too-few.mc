# A call through a function value needs every argument.
fun apply(f : (int, int) -> int) -> int { return f(1); }
