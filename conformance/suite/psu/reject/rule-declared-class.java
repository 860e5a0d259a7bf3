class Main {
    public static void main(String[] args) {}
}

class Child extends Parnet {}
class Parent {}
