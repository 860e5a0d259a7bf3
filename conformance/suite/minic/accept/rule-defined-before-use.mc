fun first(n : int) -> int return first(n);
fun second(n : int) -> int return first(n);
