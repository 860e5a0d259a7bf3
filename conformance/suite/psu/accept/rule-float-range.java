class Main {
    public static void main(String[] args) {
        System.out.println(300000000000000000000000000000000000000f);
    }
}
