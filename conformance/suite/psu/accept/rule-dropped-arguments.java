class Main {
    public static void main(String[] args) {
        Box b = new Box();
        b.n = 5;
    }
}

class Box { int n; }
