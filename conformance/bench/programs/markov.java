// The long-run behaviour of a Markov chain, by repeatedly squaring its matrix.
class Main {
    public static void main(String[] args) {
        Matrix chain = new Matrix();
        Matrix square = new Matrix();
        Matrix spare;
        int round = 0;
        chain.randomise();
        while (round < 8) {
            square.multiply(chain, chain);
            spare = chain;
            chain = square;
            square = spare;
            System.out.println(chain.millionths(round, 2 * round));
            round = round + 1;
        }
    }
}

class Matrix {
    int size = 100;
    float[] cells = new float[10000];

    public void randomise() {
        int seed = 13;
        int row = 0;
        int column;
        float total;
        while (row < size) {
            total = 0;
            column = 0;
            while (column < size) {
                seed = seed * 1103 + 12345;
                seed = seed - seed / 1048573 * 1048573;
                cells[row * size + column] = seed;
                total = total + seed;
                column = column + 1;
            }
            column = 0;
            while (column < size) {
                cells[row * size + column] = cells[row * size + column] / total;
                column = column + 1;
            }
            row = row + 1;
        }
    }

    public void multiply(Matrix a, Matrix b) {
        int row = 0;
        int column;
        int k;
        float sum;
        while (row < size) {
            column = 0;
            while (column < size) {
                sum = 0;
                k = 0;
                while (k < size) {
                    sum = sum + a.cells[row * size + k] * b.cells[k * size + column];
                    k = k + 1;
                }
                cells[row * size + column] = sum;
                column = column + 1;
            }
            row = row + 1;
        }
    }

    // The language cannot convert a float to an int, so this searches for it.
    public int millionths(int row, int column) {
        int whole = 0;
        int step = 1048576;
        while (step > 0) {
            if (whole + step <= cells[row * size + column] * 1000000) whole = whole + step;
            step = step / 2;
        }
        return whole;
    }
}
