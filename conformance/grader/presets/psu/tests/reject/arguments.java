// A call must have one argument for each parameter.
class Main {
    public static void main(String[] args) { greet(1); }
    public void greet() { System.out.println("hello"); }
}
