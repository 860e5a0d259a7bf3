class Main {
    public static void main(String[] args) {}
}

class Box { Main owner = new Main(); }
