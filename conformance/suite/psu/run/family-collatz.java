// Starting numbers whose Collatz sequences are longer than any before.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    int peak;

    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public int steps(int n) {
        int count;
        count = 0;
        while (n != 1) {
            if (mod(n, 2) == 0) {
                n = n / 2;
            } else {
                n = 3 * n + 1;
            }
            if (n > peak) peak = n;
            count = count + 1;
        }
        return count;
    }

    public void run() {
        int record;
        int n;
        int taken;
        peak = 0;
        record = 0;
        n = 1;
        while (n < 300) {
            taken = steps(n);
            if (taken > record) {
                record = taken;
                System.out.println(n);
            }
            n = n + 1;
        }
        System.out.println(record);
        System.out.println(peak);
    }
}
