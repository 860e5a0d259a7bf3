var n : int = prnt(1);
