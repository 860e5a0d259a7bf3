// Three linear equations solved by Cramer's rule, with no branch or loop.
class Main {
    public static void main(String[] args) {
        int a;
        int b;
        int c;
        int p;
        int d;
        int e;
        int f;
        int q;
        int g;
        int h;
        int i;
        int r;
        int det;
        a = 2;
        b = 1;
        c = -1;
        p = 8;
        d = -3;
        e = -1;
        f = 2;
        q = -11;
        g = -2;
        h = 1;
        i = 2;
        r = -3;
        det = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
        System.out.println(det);
        System.out.println((p * (e * i - f * h) - b * (q * i - f * r) + c * (q * h - e * r)) / det);
        System.out.println((a * (q * i - f * r) - p * (d * i - f * g) + c * (d * r - q * g)) / det);
        System.out.println((a * (e * r - q * h) - b * (d * r - q * g) + p * (d * h - e * g)) / det);
    }
}
