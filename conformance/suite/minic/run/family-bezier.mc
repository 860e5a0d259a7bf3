# Points on a cubic curve by de Casteljau's rule. Every value is exact in either float width.
fun between(a : float, b : float, t : float) -> float {
    return a + (b - a) * t;
}

fun curve(a : float, b : float, c : float, d : float, t : float) -> float {
    var middle : float = 0.0;
    middle = between(b, c, t);
    return between(between(between(a, b, t), middle, t), between(middle, between(c, d, t), t), t);
}

fun rounded(x : float) -> int {
    var whole : int = 0;
    if (x < 0.0) return -rounded(-x); else ;
    whole = 0;
    while (x >= 0.5) {
        x = x - 1.0;
        whole = whole + 1;
    }
    return whole;
}

fun main() -> int {
    var t : float = 0.0;
    t = 0.0;
    while (t <= 1.0) {
        print(rounded(curve(-40.0, 300.0, -250.0, 90.0, t)));
        t = t + 0.125;
    }
    return 0;
}
