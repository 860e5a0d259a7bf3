var b : bool = 7 % 2 == 1;
