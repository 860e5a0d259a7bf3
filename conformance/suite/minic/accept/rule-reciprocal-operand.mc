var x : float = /4.0;
