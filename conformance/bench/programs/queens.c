#include <stdio.h>
#include <stdlib.h>

typedef struct { int size, *columns, *rising, *falling; } Board;

static void mark(Board *b, int row, int column, int taken) {
    b->columns[column] = taken;
    b->rising[row + column] = taken;
    b->falling[row - column + b->size] = taken;
}

static int solve(Board *b, int row) {
    if (row == b->size) return 1;
    int ways = 0;
    for (int column = 0; column < b->size; column++) {
        if (!b->columns[column] && !b->rising[row + column] && !b->falling[row - column + b->size]) {
            mark(b, row, column, 1);
            ways += solve(b, row + 1);
            mark(b, row, column, 0);
        }
    }
    return ways;
}

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    Board *board = malloc(sizeof *board);
    *board = (Board){n, calloc(n, sizeof(int)), calloc(2 * n, sizeof(int)), calloc(2 * n, sizeof(int))};
    printf("%d\n", solve(board, 0));
    return 0;
}
