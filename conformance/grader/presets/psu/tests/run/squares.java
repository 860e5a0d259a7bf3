class Main {
    public static void main(String[] args) {
        int[] squares = new int[4];
        int i = 0;
        while (i < squares.length()) {
            squares[i] = i * i;
            i = i + 1;
        }
        System.out.println(squares[3] - squares[2]);
        System.out.println("done");
    }
}
