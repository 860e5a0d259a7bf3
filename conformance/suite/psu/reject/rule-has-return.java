class Main {
    public static void main(String[] args) {}
}

class Box { public int one() { } }
