# Three linear equations solved by Cramer's rule, with no branch or loop.
fun main() -> int {
    var a : int = 0;
    var b : int = 0;
    var c : int = 0;
    var p : int = 0;
    var d : int = 0;
    var e : int = 0;
    var f : int = 0;
    var q : int = 0;
    var g : int = 0;
    var h : int = 0;
    var i : int = 0;
    var r : int = 0;
    var det : int = 0;
    a = 2;
    b = 1;
    c = -1;
    p = 8;
    d = -3;
    e = -1;
    f = 2;
    q = -11;
    g = -2;
    h = 1;
    i = 2;
    r = -3;
    det = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
    print(det);
    print((p * (e * i - f * h) - b * (q * i - f * r) + c * (q * h - e * r)) / det);
    print((a * (q * i - f * r) - p * (d * i - f * g) + c * (d * r - q * g)) / det);
    print((a * (e * r - q * h) - b * (d * r - q * g) + p * (d * h - e * g)) / det);
    return 0;
}
