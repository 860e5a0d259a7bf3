// Narcissistic numbers, palindromic squares and a Luhn check digit.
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

    public int cubes(int n) {
        int digit;
        if (n == 0) return 0;
        digit = mod(n, 10);
        return digit * digit * digit + cubes(n / 10);
    }

    public boolean isPalindrome(int n) {
        int rest;
        int mirror;
        rest = n;
        mirror = 0;
        while (rest > 0) {
            mirror = mirror * 10 + mod(rest, 10);
            rest = rest / 10;
        }
        return mirror == n;
    }

    public int luhn(int n) {
        int total;
        boolean doubled;
        int digit;
        total = 0;
        doubled = true;
        while (n > 0) {
            digit = mod(n, 10);
            if (doubled) digit = digit * 2 - digit / 5 * 9;
            total = total + digit;
            doubled = !doubled;
            n = n / 10;
        }
        return mod(total * 9, 10);
    }

    public void run() {
        int n;
        n = 100;
        while (n < 1000) {
            if (cubes(n) == n) System.out.println(n);
            if (isPalindrome(n * n) && !isPalindrome(n)) System.out.println(n * n);
            n = n + 1;
        }
        System.out.println(luhn(799273987));
    }
}
