class Main {
    public static void main(String[] args) {}
}

class Box { int[] a; public int first() { return a[0f]; } }
