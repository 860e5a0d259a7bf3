class Main {
    public static void main(String[] args) {}
}

class Box { public float half() { return 0.5f; } }
