class Main {
    public static void main(String[] args) {
        System.out.println(2 + 3 * -4);
        System.out.println(20 - 5 - 3);
        System.out.println(100 / 10 / 5);
        System.out.println(true || !true && 1 + 1 < 2);
        System.out.println(2147483647 + 1);
    }
}
