var b : bool = 7.0 % 2.0 == 1.0;
