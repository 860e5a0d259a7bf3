fun half(x : float) -> float return x / 2.0;
var y : float = half(3.0);
