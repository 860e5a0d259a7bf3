var n : int = print(1, 2);
