class Main {
    public static void main(String[] args) {
        System.out.println("n = " + 1);
    }
}
