class Main {
    public static void main() {}
}
