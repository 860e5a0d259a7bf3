var a : int = print(1);
fun next() -> int return a = a + 1;
var b : int = print(next());
fun main() -> int return print(a + b + 256);
var c : int = print(3);
