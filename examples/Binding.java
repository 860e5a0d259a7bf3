// Where MINI parts from Java: the declared type chooses the method. Java would print "woof" three times.

class Binding {
    public static void main(String[] args) {
        Dog dog = new Dog();
        Animal animal = dog;
        dog.speak();
        animal.speak();
        dog.greet();
    }
}

class Animal {
    public void speak() { System.out.println("..."); }

    public void greet() { speak(); }
}

class Dog extends Animal {
    public void speak() { System.out.println("woof"); }
}
