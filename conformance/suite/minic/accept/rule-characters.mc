var b : bool = not true;
