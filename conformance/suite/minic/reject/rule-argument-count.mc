fun add(a : int, b : int) -> int return a + b;
var n : int = add(1);
