fun larger(ref a : int, ref b : int) -> ref int return a > b ? a : b;
