var n : int = 0 + 1;
