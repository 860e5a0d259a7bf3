fun pair(a : int, a : int) -> int return a;
