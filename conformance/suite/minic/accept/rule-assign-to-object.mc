var a : int = 1;
var b : int = (true ? a : a) = 2;
