class Main {
    public static void main(String[] args) {}
}

class Box { public void put(int n) { int m; m = 1; } }
