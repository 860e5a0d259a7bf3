var a : int = 1;
var b : int = 2;
