var n : int = 0;
var r : ref int = n;
