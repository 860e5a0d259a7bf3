// The towers of Hanoi: the moves for three discs, then a count and checksum for twelve.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    int moves;
    int checksum;

    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public void solve(int discs, int source, int target, int spare, boolean loud) {
        if (discs > 0) {
            solve(discs - 1, source, spare, target, loud);
            moves = moves + 1;
            checksum = mod(checksum * 7 + source * 3 + target, 10007);
            if (loud) System.out.println(source * 10 + target);
            solve(discs - 1, spare, target, source, loud);
        }
    }

    public void run() {
        moves = 0;
        checksum = 0;
        solve(3, 1, 3, 2, true);
        solve(12, 1, 3, 2, false);
        System.out.println(moves);
        System.out.println(checksum);
    }
}
