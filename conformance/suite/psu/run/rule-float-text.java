class Main {
    public static void main(String[] args) {
        System.out.println(123F);
        System.out.println(1f / 3);
        System.out.println(.001f);
        System.out.println(.0001f);
        System.out.println(9999999.f);
        System.out.println(10000000f);
        System.out.println(-0f);
        System.out.println(0f / 0);
        System.out.println(-1f / 0);
    }
}
