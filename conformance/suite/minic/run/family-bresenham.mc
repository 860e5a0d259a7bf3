# Bresenham's line, falling to the right, and the midpoint circle's first octant.
fun line(x : int, y : int, endX : int, endY : int) -> int {
    var across : int = 0;
    var down : int = 0;
    var slack : int = 0;
    var twice : int = 0;
    across = endX - x;
    down = endY - y;
    slack = across + down;
    while (x != endX or y != endY) {
        twice = 2 * slack;
        if (twice >= down) {
            slack = slack + down;
            x = x + 1;
        } else ;
        if (twice <= across) {
            slack = slack + across;
            y = y - 1;
        } else ;
        print(y);
    }
    return 0;
}

fun circle(radius : int) -> int {
    var x : int = 0;
    var y : int = 0;
    var decision : int = 0;
    x = radius;
    y = 0;
    decision = 1 - radius;
    while (y <= x) {
        print(x);
        y = y + 1;
        if (decision < 0) {
            decision = decision + 2 * y + 1;
        } else {
            x = x - 1;
            decision = decision + 2 * (y - x) + 1;
        }
    }
    return 0;
}

fun main() -> int {
    line(-3, 2, 6, -4);
    circle(11);
    return 0;
}
