var n : int;
