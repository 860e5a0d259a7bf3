fun pair(a : int, b : int) -> int return a;
