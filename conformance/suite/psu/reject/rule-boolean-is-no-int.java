class Main {
    public static void main(String[] args) {
        boolean b;
        b = 1;
    }
}
