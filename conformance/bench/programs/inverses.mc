# Modular inverses by the extended Euclidean algorithm, whose results come back through references.
fun step(ref older : int, ref newer : int, quotient : int) -> int {
  var next : int = older - quotient * newer;
  older = newer;
  return newer = next;
}

fun euclid(a : int, b : int, ref x : int, ref y : int) -> int {
  var next_x : int = 0;
  var next_y : int = 1;
  x = 1;
  y = 0;
  while (b != 0) {
    var quotient : int = a / b;
    step(a, b, quotient);
    step(x, next_x, quotient);
    step(y, next_y, quotient);
  }
  return a;
}

fun main() -> int {
  var limit : int = read();
  var invertible : int = 0;
  var checksum : int = 0;

  fun record(inverse : int, modulus : int) -> int {
    invertible = invertible + 1;
    return checksum = (checksum * 7 + (inverse < 0 ? inverse + modulus : inverse)) % 1000003;
  }

  var modulus : int = 2;
  while (modulus < limit) {
    var a : int = 1;
    while (a < modulus) {
      var x : int = 0;
      var y : int = 0;
      if (euclid(a, modulus, x, y) == 1 and a * x + modulus * y == 1) record(x, modulus); else ;
      a = a + 1;
    }
    modulus = modulus + 1;
  }
  print(invertible);
  print(checksum);
  return 0;
}
