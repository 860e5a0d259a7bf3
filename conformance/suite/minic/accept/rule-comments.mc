# The answer
var n : int = 42;
