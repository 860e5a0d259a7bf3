var x : float = 1.;
