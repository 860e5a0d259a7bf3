class Main {
    public static void main(String[] args) {
        Derived d = new Derived();
        Base b = d;
        System.out.println(b.id());
        System.out.println(d.id(true));
        System.out.println(d.viaSelf());
    }
}

class Base {
    public int id() { return 1; }
    public int viaSelf() { return id() + this.id(); }
}
class Derived extends Base { public boolean id(boolean b) { return b; } }
