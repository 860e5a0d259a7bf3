var b : bool = true and 1;
