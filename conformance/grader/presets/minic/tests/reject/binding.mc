# A reference cannot bind to a plain value.
ref r : int = 3;
fun main() -> int { return r; }
