// The 0/1 knapsack, by dynamic programming over capacities.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public void run() {
        int[] best;
        int room;
        int item;
        int weight;
        int worth;
        best = new int[101];
        room = 0;
        while (room < 101) {
            best[room] = 0;
            room = room + 1;
        }
        item = 1;
        while (item < 16) {
            weight = mod(item * 7, 23) + 3;
            worth = mod(item * 13, 31) + 5;
            room = 100;
            while (room >= weight) {
                if (best[room - weight] + worth > best[room]) best[room] = best[room - weight] + worth;
                room = room - 1;
            }
            item = item + 1;
        }
        room = 1;
        while (room < 6) {
            System.out.println(best[room * 20]);
            room = room + 1;
        }
    }
}
