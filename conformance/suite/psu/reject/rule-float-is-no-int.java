class Main {
    public static void main(String[] args) {}
}

class Box { int n = 1f; }
