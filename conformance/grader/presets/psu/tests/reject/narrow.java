// A float does not fit where an int is wanted.
class Main {
    public static void main(String[] args) {
        int whole = 1.5f;
    }
}
