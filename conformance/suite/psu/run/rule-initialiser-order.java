class Main {
    public static void main(String[] args) {
        Base first = new Base();
        Base second = new Derived(first.say(0));
        System.out.println(first == second);
    }
}

class Base {
    int a = say(1);
    int b = say(a + 1);
    public int say(int n) { System.out.println(n); return n; }
}
class Derived extends Base { int c = say(b + 1); }
