class Main {
    public static void main(String[] args) {
        System.out.println(true && 1 != 0);
    }
}
