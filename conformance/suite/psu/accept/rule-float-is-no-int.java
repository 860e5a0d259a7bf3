class Main {
    public static void main(String[] args) {}
}

class Box { float x = 1; }
