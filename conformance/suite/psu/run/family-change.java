// Ways to make change, and Catalan numbers from binomial coefficients.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int coin(int kind) {
        if (kind == 1) {
            return 1;
        } else if (kind == 2) {
            return 5;
        } else if (kind == 3) {
            return 10;
        } else if (kind == 4) {
            return 25;
        }
        return 50;
    }

    public int ways(int amount, int kinds) {
        if (amount == 0) return 1;
        if (amount < 0 || kinds == 0) return 0;
        return ways(amount, kinds - 1) + ways(amount - coin(kinds), kinds);
    }

    public int choose(int n, int k) {
        if (k == 0) return 1;
        return choose(n - 1, k - 1) * n / k;
    }

    public void run() {
        int n;
        System.out.println(ways(100, 5));
        n = 8;
        while (n < 13) {
            System.out.println(choose(2 * n, n) / (n + 1));
            n = n + 1;
        }
    }
}
