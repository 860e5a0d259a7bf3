// Bresenham's line, falling to the right, and the midpoint circle's first octant.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public void line(int x, int y, int endX, int endY) {
        int across;
        int down;
        int slack;
        int twice;
        across = endX - x;
        down = endY - y;
        slack = across + down;
        while (x != endX || y != endY) {
            twice = 2 * slack;
            if (twice >= down) {
                slack = slack + down;
                x = x + 1;
            }
            if (twice <= across) {
                slack = slack + across;
                y = y - 1;
            }
            System.out.println(y);
        }
    }

    public void circle(int radius) {
        int x;
        int y;
        int decision;
        x = radius;
        y = 0;
        decision = 1 - radius;
        while (y <= x) {
            System.out.println(x);
            y = y + 1;
            if (decision < 0) {
                decision = decision + 2 * y + 1;
            } else {
                x = x - 1;
                decision = decision + 2 * (y - x) + 1;
            }
        }
    }

    public void run() {
        line(-3, 2, 6, -4);
        circle(11);
    }
}
