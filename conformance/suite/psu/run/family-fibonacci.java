// Fibonacci numbers by recursion, by iteration and by doubling.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public int slow(int n) {
        if (n < 2) return n;
        return slow(n - 1) + slow(n - 2);
    }

    public int stepwise(int n) {
        int a;
        int b;
        int i;
        a = 0;
        b = 1;
        i = 0;
        while (i < n) {
            b = a + b;
            a = b - a;
            i = i + 1;
        }
        return a;
    }

    public int doubling(int n) {
        int a;
        int b;
        if (n < 3) return (n + 1) / 2;
        a = doubling(n / 2);
        b = doubling(n / 2 + 1);
        if (mod(n, 2) == 0) return a * (2 * b - a);
        return a * a + b * b;
    }

    public void run() {
        System.out.println(slow(20));
        System.out.println(stepwise(45));
        System.out.println(doubling(45));
        System.out.println(doubling(30));
    }
}
