class Main {
    public static void main(String[] args) {
        int args = 0;
        System.out.println(args);
    }
}
