// The least solutions of Pell's equation, from the continued fraction of a square root.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public void solve(int n) {
        int whole;
        int m;
        int d;
        int a;
        int x;
        int y;
        int lastX;
        int lastY;
        int spare;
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
        System.out.println(x);
        System.out.println(y);
    }

    public void run() {
        solve(2);
        solve(13);
        solve(29);
        solve(46);
    }
}
