fun clear(n : ref int) -> int return n = 0;
var count : int = 3;
var zero : int = clear(count);
