class Main {
    public static void main(String[] args) {}
}

class Box {
    public Box make() { return new Box(); }
}
