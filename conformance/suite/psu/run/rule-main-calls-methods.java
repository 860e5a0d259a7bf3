class First {}
class Main {
    public boolean even(int n) { if (n == 0) return true; return odd(n - 1); }
    public static void main(String[] args) { System.out.println(even(4) && this.odd(3)); }
    public boolean odd(int n) { if (n == 0) return false; return even(n - 1); }
}
