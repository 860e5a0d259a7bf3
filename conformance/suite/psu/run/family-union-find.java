// Connected components by union-find, with path compression.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    int[] parent;

    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public int find(int x) {
        if (parent[x] != x) parent[x] = find(parent[x]);
        return parent[x];
    }

    public boolean join(int a, int b) {
        a = find(a);
        b = find(b);
        parent[a] = b;
        return a != b;
    }

    public void run() {
        int i;
        int parts;
        int edge;
        parent = new int[500];
        i = 0;
        while (i < 500) {
            parent[i] = i;
            i = i + 1;
        }
        parts = 500;
        edge = 1;
        while (edge < 601) {
            if (join(mod(edge * edge, 499), mod(edge * 37, 500))) parts = parts - 1;
            if (mod(edge, 100) == 0) System.out.println(parts);
            edge = edge + 1;
        }
    }
}
