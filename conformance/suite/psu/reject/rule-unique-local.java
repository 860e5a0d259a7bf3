class Main {
    public static void main(String[] args) {}
}

class Box { public void put(int n) { int n; n = 1; } }
