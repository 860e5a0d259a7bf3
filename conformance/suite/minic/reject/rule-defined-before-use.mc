fun first(n : int) -> int return second(n);
fun second(n : int) -> int return first(n);
