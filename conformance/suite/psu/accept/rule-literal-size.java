class Main {
    public static void main(String[] args) {}
}

class Grid { int[] cells = new int[8]; }
