// Ackermann's function and Takeuchi's, whose arguments are themselves calls.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int ackermann(int m, int n) {
        if (m == 0) return n + 1;
        if (n == 0) return ackermann(m - 1, 1);
        return ackermann(m - 1, ackermann(m, n - 1));
    }

    public int tak(int x, int y, int z) {
        if (y >= x) return z;
        return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
    }

    public void run() {
        System.out.println(ackermann(2, 3));
        System.out.println(ackermann(3, 5));
        System.out.println(tak(18, 12, 6));
        System.out.println(tak(4, -2, -5));
    }
}
