class Main {
    public static void main(String[] args) {}
}

class Box { public void put(int a, int b) { put(a, b); } }
