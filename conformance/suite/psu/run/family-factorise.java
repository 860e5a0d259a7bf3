// Prime factors by trial division, and Euler's totient from them.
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

    public int totient(int n) {
        int result;
        int p;
        result = n;
        p = 2;
        while (p * p <= n) {
            if (mod(n, p) == 0) {
                System.out.println(p);
                result = result / p * (p - 1);
                while (mod(n, p) == 0) {
                    n = n / p;
                }
            }
            p = p + 1;
        }
        if (n > 1) {
            System.out.println(n);
            result = result / n * (n - 1);
        }
        return result;
    }

    public void run() {
        System.out.println(totient(360360));
        System.out.println(totient(999983));
        System.out.println(totient(2147395599));
    }
}
