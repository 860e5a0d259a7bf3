// Euclid's greatest common divisor, and the least common multiple of 1 to 20.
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

    public int gcd(int a, int b) {
        if (b == 0) return a;
        return gcd(b, mod(a, b));
    }

    public void run() {
        int multiple;
        int n;
        System.out.println(gcd(1071, 462));
        System.out.println(gcd(832040, 514229));
        System.out.println(gcd(0, 9));
        multiple = 1;
        n = 2;
        while (n < 21) {
            multiple = multiple / gcd(multiple, n) * n;
            n = n + 1;
        }
        System.out.println(multiple);
    }
}
