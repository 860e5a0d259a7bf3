var n : int = true ? 2 : 3;
