var a : int = 1;
var b : int = (true ? a : 0) = 2;
