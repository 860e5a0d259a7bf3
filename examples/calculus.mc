# Functions as values: Simpson's rule, which is exact for cubics.

fun integral(f : (float) -> float, from : float, to : float) -> float
    return (to - from) * (f(from) + 4.0 * f((from + to) / 2.0) + f(to)) / 6.0;

fun cube(x : float) -> float return x * x * x;

fun main() -> int {
    fun line(x : float) -> float return 1.0 + x;
    print(integral(cube, 0.0, 3.0));
    print(integral(line, 0.0, /2.0));
    return 0;
}
