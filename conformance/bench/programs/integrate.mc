# Simpson's rule over several functions, which are passed as values.
fun bell(x : float) -> float { return /(1.0 + x * x); }

fun cubic(x : float) -> float { return ((x - 2.0) * x + 3.0) * x + 0.5; }

fun root(x : float) -> float {
  var guess : float = 0.5 * (1.0 + x);
  var steps : int = 0;
  while (steps < 6) {
    guess = 0.5 * (guess + x / guess);
    steps = steps + 1;
  }
  return guess;
}

fun simpson(f : (float) -> float, from : float, width : float, panels : int) -> float {
  var sum : float = 0.0;
  while (panels > 0) {
    sum = sum + f(from) + 4.0 * f(from + 0.5 * width) + f(from + width);
    from = from + width;
    panels = panels - 1;
  }
  return sum * width / 6.0;
}

# The language cannot convert a float to an int, so this takes off one binary digit at a time.
fun thousandths(x : float) -> int {
  var whole : int = 0;
  var digit : int = 1048576;
  var weight : float = 1048576.0;
  x = x * 1000.0;
  while (digit > 0) {
    if (x >= weight) {
      x = x - weight;
      whole = whole + digit;
    } else ;
    digit = digit / 2;
    weight = weight * 0.5;
  }
  return whole;
}

fun choose(n : int) -> (float) -> float { return n % 3 == 0 ? bell : n % 3 == 1 ? cubic : root; }

fun main() -> int {
  var rounds : int = read();
  var from : float = 0.0;
  var total : int = 0;
  while (rounds > 0) {
    total = total + thousandths(simpson(choose(rounds), from, 0.0009765625, 1024));
    from = from + 0.00390625;
    rounds = rounds - 1;
  }
  print(total);
  return 0;
}
