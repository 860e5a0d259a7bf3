class Main {
    public static void main(String[] args) {}
}

class Box {
    Box next;
    public Box get() { return this.next; }
}
