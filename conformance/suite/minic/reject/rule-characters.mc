var b : bool = !true;
