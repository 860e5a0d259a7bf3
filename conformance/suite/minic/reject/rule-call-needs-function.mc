var n : int = 2;
var m : int = n(n + 1);
