var n : int = 0;
ref r : float = n;
