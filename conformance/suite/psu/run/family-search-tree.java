// A binary search tree whose leaves are empty records: its height, and keys by rank.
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

    public Tree leaf() {
        Tree t;
        t = new Tree();
        t.size = 0;
        return t;
    }

    public void insert(Tree t, int key) {
        if (t.size == 0) {
            t.key = key;
            t.left = leaf();
            t.right = leaf();
        } else if (key < t.key) {
            insert(t.left, key);
        } else {
            insert(t.right, key);
        }
        t.size = t.size + 1;
    }

    public int height(Tree t) {
        int a;
        int b;
        if (t.size == 0) return 0;
        a = height(t.left);
        b = height(t.right);
        if (a > b) return a + 1;
        return b + 1;
    }

    public int select(Tree t, int rank) {
        if (rank < t.left.size) return select(t.left, rank);
        if (rank == t.left.size) return t.key;
        return select(t.right, rank - t.left.size - 1);
    }

    public void run() {
        Tree root;
        int seed;
        int i;
        root = leaf();
        seed = 5;
        i = 0;
        while (i < 400) {
            seed = mod(seed * 75 + 74, 65537);
            insert(root, seed);
            i = i + 1;
        }
        System.out.println(height(root));
        i = 0;
        while (i < 5) {
            System.out.println(select(root, i * 99));
            i = i + 1;
        }
    }
}

class Tree {
    int size;
    int key;
    Tree left;
    Tree right;
}
