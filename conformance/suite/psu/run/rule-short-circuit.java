class Main {
    public static void main(String[] args) {
        Box b = new Box();
        b.both(b.say(0) && b.say(1), b.say(2) || b.say(3));
    }
}

class Box {
    public boolean say(int n) { System.out.println(n); return n > 0; }
    public void both(boolean a, boolean b) {}
}
