var n : int = n + 1;
