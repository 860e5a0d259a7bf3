var n : int = print(read());
