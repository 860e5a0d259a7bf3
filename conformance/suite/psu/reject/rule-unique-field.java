class Main {
    public static void main(String[] args) {}
}

class Point { int x; float x; }
