class Main {
    public static void main(String[] args) {}
}

class Box { int n; public int get() { return this.n.n; } }
