var n : int = -true;
