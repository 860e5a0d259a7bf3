var b : bool = not 0;
