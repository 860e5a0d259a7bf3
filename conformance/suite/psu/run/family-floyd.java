// Shortest paths between all pairs of twelve towns, by Floyd and Warshall.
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
        int[] far;
        int i;
        int via;
        int j;
        int through;
        far = new int[144];
        i = 0;
        while (i < 144) {
            far[i] = 9999;
            i = i + 1;
        }
        i = 0;
        while (i < 12) {
            far[i * 12 + mod(i + 1, 12)] = mod(i, 5) + 4;
            far[i * 12 + mod(i * 5, 12)] = 7;
            far[i * 13] = 0;
            i = i + 1;
        }
        via = 0;
        while (via < 12) {
            i = 0;
            while (i < 12) {
                j = 0;
                while (j < 12) {
                    through = far[i * 12 + via] + far[via * 12 + j];
                    if (through < far[i * 12 + j]) far[i * 12 + j] = through;
                    j = j + 1;
                }
                i = i + 1;
            }
            via = via + 1;
        }
        j = 0;
        while (j < 12) {
            System.out.println(far[36 + j]);
            j = j + 1;
        }
    }
}
