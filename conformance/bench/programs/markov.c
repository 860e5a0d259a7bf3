#include <stdio.h>
#include <stdlib.h>

typedef struct { int size; float *cells; } Matrix;

static Matrix *matrix(void) {
    Matrix *m = malloc(sizeof *m);
    *m = (Matrix){100, calloc(10000, sizeof(float))};
    return m;
}

static void randomise(Matrix *m) {
    int seed = 13;
    for (int row = 0; row < m->size; row++) {
        float total = 0;
        for (int column = 0; column < m->size; column++) {
            seed = (seed * 1103 + 12345) % 1048573;
            m->cells[row * m->size + column] = seed;
            total += seed;
        }
        for (int column = 0; column < m->size; column++) m->cells[row * m->size + column] /= total;
    }
}

static void multiply(Matrix *m, Matrix *a, Matrix *b) {
    for (int row = 0; row < m->size; row++) {
        for (int column = 0; column < m->size; column++) {
            float sum = 0;
            for (int k = 0; k < m->size; k++) sum += a->cells[row * m->size + k] * b->cells[k * m->size + column];
            m->cells[row * m->size + column] = sum;
        }
    }
}

static int millionths(Matrix *m, int row, int column) { return m->cells[row * m->size + column] * 1000000; }

int main(void) {
    Matrix *chain = matrix(), *square = matrix();
    randomise(chain);
    for (int round = 0; round < 8; round++) {
        multiply(square, chain, chain);
        Matrix *spare = chain;
        chain = square;
        square = spare;
        printf("%d\n", millionths(chain, round, 2 * round));
    }
    return 0;
}
