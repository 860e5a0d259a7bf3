class Main {
    public static void main(String[] args) {
        if (1 != 0) {}
    }
}
