class Main {
    public static void main(String[] args) {}
}

class Big_Box {}
