# The least solutions of Pell's equation, from the continued fraction of a square root.
fun solve(n : int) -> int {
    var whole : int = 0;
    var m : int = 0;
    var d : int = 0;
    var a : int = 0;
    var x : int = 0;
    var y : int = 0;
    var lastX : int = 0;
    var lastY : int = 0;
    var spare : int = 0;
    whole = 1;
    while ((whole + 1) * (whole + 1) <= n) {
        whole = whole + 1;
    }
    m = 0;
    d = 1;
    a = whole;
    x = whole;
    y = 1;
    lastX = 1;
    lastY = 0;
    while (x * x - n * y * y != 1) {
        m = d * a - m;
        d = (n - m * m) / d;
        a = (whole + m) / d;
        spare = x;
        x = a * x + lastX;
        lastX = spare;
        spare = y;
        y = a * y + lastY;
        lastY = spare;
    }
    print(x);
    print(y);
    return 0;
}

fun main() -> int {
    solve(2);
    solve(13);
    solve(29);
    solve(46);
    return 0;
}
