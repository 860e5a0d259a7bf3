class Main {
    public static void main(String[] args) {}
}

class BigBox2 {}
