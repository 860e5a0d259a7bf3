class Main {
    public static void main(String[] args) {
        n n = new n();
        System.out.println(n.n(n.n + 1));
    }
}

class n { int n = 2; public int n(int n) { return n * this.n; } }
