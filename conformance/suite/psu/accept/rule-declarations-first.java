class Main {
    public static void main(String[] args) {
        int n;
        n = 1;
    }
}
