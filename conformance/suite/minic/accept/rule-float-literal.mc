var x : float = 1.0e-3;
