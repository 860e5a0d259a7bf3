fun larger(ref a : int, b : int) -> ref int return a > b ? a : b;
