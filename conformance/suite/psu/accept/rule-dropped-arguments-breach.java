class Main {
    public static void main(String[] args) {
        Box b = new Box(5);
        b.n = 5;
    }
}

class Box { int n; }
