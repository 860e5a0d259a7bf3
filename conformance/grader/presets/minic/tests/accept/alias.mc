# A reference binds to an object, and loads like one.
var ratio : float = 0.5;
ref alias : float = ratio;
fun main() -> int { return alias < 1.0 ? 0 : 1; }
