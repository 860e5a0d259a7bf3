// Integer square roots by Newton's method, and cube roots by bisection.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int squareRoot(int n) {
        int x;
        int better;
        x = n;
        better = n / 2 + 1;
        while (better < x) {
            x = better;
            better = (x + n / x) / 2;
        }
        return x;
    }

    public int cubeRoot(int n) {
        int low;
        int high;
        int middle;
        low = 0;
        high = 1290;
        while (high - low > 1) {
            middle = (low + high) / 2;
            if (middle * middle * middle <= n) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public void run() {
        int n;
        int i;
        n = 7;
        i = 0;
        while (i < 7) {
            System.out.println(squareRoot(n));
            System.out.println(cubeRoot(n));
            n = n * 13 + i;
            i = i + 1;
        }
    }
}
