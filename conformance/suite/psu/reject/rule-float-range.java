class Main {
    public static void main(String[] args) {
        System.out.println(400000000000000000000000000000000000000f);
    }
}
