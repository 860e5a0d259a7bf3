var total : int = 1;
var twice : int = 2 * total;
