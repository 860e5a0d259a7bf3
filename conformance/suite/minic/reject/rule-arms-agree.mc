var x : float = true ? 0.5 : 1;
