var n : int = 1;
ref r : int = n;
