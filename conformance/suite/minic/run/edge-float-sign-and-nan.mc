# The values come from input, so no comparison or negation here can be folded.
fun main() -> int {
  var zero : float = read() == 0 ? 0.0 : 1.0;
  var nan : float = zero / zero;
  print(-(zero + 1.5));
  print(nan < 1.0);
  print(nan <= 1.0);
  print(nan > 1.0);
  print(nan >= 1.0);
  print(1.0 <= nan);
  print(1.0 >= nan);
  print(nan == nan);
  print(not (nan < 1.0));
  return 0;
}
