class Main {
    public static void main(String[] args) {}
}

class Box {
    public int sign(int n) {
        if (n < 0) return -1;
    }
}
