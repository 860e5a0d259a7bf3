class Main {
    public static void main(String[] args) {}
}

class Box { float[] xs = new int[2]; }
