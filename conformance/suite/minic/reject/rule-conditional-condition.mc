var n : int = 1 ? 2 : 3;
