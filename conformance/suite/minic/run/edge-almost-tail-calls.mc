# Recursion that may not simply become a loop with an accumulator, and a tail call that permutes its arguments.
fun alternate(n : int) -> int { return n == 0 ? 0 : n - alternate(n - 1); }

fun horner(n : int) -> int { return n == 0 ? 1 : horner(n - 1) * 2 + n; }

fun rounding(n : int) -> float { return n == 0 ? 16777216.0 : 1.0 + rounding(n - 1); }

fun rotate(n : int, a : int, b : int, c : int) -> int { return n == 0 ? a * 100 + b * 10 + c : rotate(n - 1, b, c, a); }

fun afterwards(n : int) -> int { return n == 0 ? 0 : afterwards(n - 1) + print(n); }

fun main() -> int {
  var n : int = read();
  print(alternate(n));
  print(horner(n));
  print(rounding(n));
  print(rotate(n, 1, 2, 3));
  afterwards(n - 5);
  return 0;
}
