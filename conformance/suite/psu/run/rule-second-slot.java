class Main {
    public static void main(String[] args) {
        Derived d = new Derived();
        Base b = d;
        b.n = 7;
        System.out.println(d.n);
        System.out.println(d.get());
    }
}

class Base { int n = 1; public int get() { return n; } }
class Derived extends Base { float n = n + 0.5f; }
