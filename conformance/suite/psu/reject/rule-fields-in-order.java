class Main {
    public static void main(String[] args) {}
}

class Box { int a = 1; int b = b + 1; }
