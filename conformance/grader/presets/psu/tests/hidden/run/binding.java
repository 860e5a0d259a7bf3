// Methods bind by the declared type, not by the object's class.
class Main {
    public static void main(String[] args) {
        Parent p = new Child();
        System.out.println(p.age());
    }
}

class Parent { public int age() { return 40; } }
class Child extends Parent { public int age() { return 10; } }
