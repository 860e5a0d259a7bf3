var b : bool = true == 1;
