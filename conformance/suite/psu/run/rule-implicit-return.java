class Main {
    public static void main(String[] args) {
        Box b = new Box();
        System.out.println(b.maybe(false));
    }
}

class Box { public float maybe(boolean b) { if (b) return 1; } }
