// An int fits where a float is wanted.
class Main {
    public static void main(String[] args) {
        float half = 1;
        half = half / 2;
    }
}
