class Main {
    public static void main(String[] args) {
        Cat c = new Cat();
        Dog d = new Dog();
        System.out.println(c == d);
    }
}

class Cat {}
class Dog extends Cat {}
