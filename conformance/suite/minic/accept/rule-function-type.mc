fun inc(ref n : int) -> int return n = n + 1;
var f : (ref int) -> int = inc;
