var n : int = 0;
ref r : int = n;
