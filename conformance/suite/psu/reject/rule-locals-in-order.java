class Main {
    public static void main(String[] args) {
        int a = b;
        int b = a;
        System.out.println(b);
    }
}
