var n : int = -0x80000000;
