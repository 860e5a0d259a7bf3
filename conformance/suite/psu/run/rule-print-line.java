class Main {
    public static void main(String[] args) {
        System.out.println("a\tb // c");
        System.out.println();
        if (true) if (false) System.out.println("then"); else System.out.println("inner");
    }
}
