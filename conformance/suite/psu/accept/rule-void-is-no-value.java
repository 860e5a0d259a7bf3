class Main {
    public static void main(String[] args) {}
}

class Box { public void idle() { idle(); } }
