# Reference parameters change the caller's variables.
fun swap(ref a : int, ref b : int) -> int {
  var old : int = a;
  a = b;
  return b = old;
}

fun main() -> int {
  var tens : int = 2;
  var ones : int = 4;
  swap(tens, ones);
  return 10 * tens + ones;
}
