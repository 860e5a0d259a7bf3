var b : bool = not false;
