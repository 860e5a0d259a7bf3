class Main {
    public static void main(String[] args) {}
}

class Box { int[] a; public int size() { return a[0].length(); } }
