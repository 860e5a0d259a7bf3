class Main {
    public static void main(String[] args) {
        System.out.println(1.5f + 2.F + .5f + 3F);
    }
}
