class Main {
    int n;
    public static void main(String[] args) {}
}
