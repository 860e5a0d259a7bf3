class Main {
    public static void main(String[] args) {}
}

class Box { public int half() { return 0.5f; } }
