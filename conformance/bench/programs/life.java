// Conway's Game of Life on a 96 by 96 torus.
class Main {
    public static void main(String[] args) {
        World world = new World();
        int generation = 0;
        world.populate();
        while (generation < 120) {
            world.step();
            generation = generation + 1;
            if (generation / 30 * 30 == generation) System.out.println(world.population());
        }
    }
}

class World {
    int side = 96;
    boolean[] cells = new boolean[9216];
    boolean[] next = new boolean[9216];

    public void populate() {
        int seed = 17;
        int i = 0;
        while (i < cells.length()) {
            seed = seed * 1103 + 12345;
            seed = seed - seed / 1048573 * 1048573;
            cells[i] = seed < 400000;
            i = i + 1;
        }
    }

    public int wrap(int at) {
        if (at < 0) return at + side;
        if (at >= side) return at - side;
        return at;
    }

    public int alive(int row, int column) {
        if (cells[row * side + column]) return 1;
        return 0;
    }

    public int neighbours(int row, int column) {
        int up = wrap(row - 1);
        int down = wrap(row + 1);
        int left = wrap(column - 1);
        int right = wrap(column + 1);
        return alive(up, left) + alive(up, column) + alive(up, right) + alive(row, left) + alive(row, right)
            + alive(down, left) + alive(down, column) + alive(down, right);
    }

    public void step() {
        boolean[] spare = cells;
        int row = 0;
        int column;
        int around;
        while (row < side) {
            column = 0;
            while (column < side) {
                around = neighbours(row, column);
                next[row * side + column] = around == 3 || around == 2 && cells[row * side + column];
                column = column + 1;
            }
            row = row + 1;
        }
        cells = next;
        next = spare;
    }

    public int population() {
        int count = 0;
        int i = 0;
        while (i < cells.length()) {
            if (cells[i]) count = count + 1;
            i = i + 1;
        }
        return count;
    }
}
