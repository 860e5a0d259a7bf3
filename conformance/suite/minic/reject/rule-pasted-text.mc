var n : int = 3 – 1;
