var b : bool = true == true;
