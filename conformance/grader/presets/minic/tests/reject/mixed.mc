# An int is never converted to a float.
fun main() -> int { return 1 + 2.0 < 4.0 ? 0 : 1; }
