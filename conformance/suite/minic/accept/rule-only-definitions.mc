var n : int = print(1);
