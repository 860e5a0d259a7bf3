var n : int = 0;
