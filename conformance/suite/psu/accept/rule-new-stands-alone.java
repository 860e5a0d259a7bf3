class Main {
    public static void main(String[] args) {}
}

class Box {
    public Box make() { Box b = new Box(); return b; }
}
