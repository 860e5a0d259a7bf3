class Main {
    public static void main(String[] args) {
        Box b = new Box();
        b.next.greet();
    }
}

class Box { Box next; public void greet() { System.out.println("hello"); } }
