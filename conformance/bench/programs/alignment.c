#include <stdio.h>
#include <stdlib.h>

static int seed = 3;

static int *strand(int size) {
    int *bases = calloc(size, sizeof(int));
    for (int i = 0; i < size; i++) {
        seed = (seed * 1103 + 12345) % 1048573;
        bases[i] = seed % 4;
    }
    return bases;
}

static int least(int a, int b) { return a < b ? a : b; }

static int distance(int *a, int a_length, int *b, int b_length) {
    int *above = calloc(b_length + 1, sizeof(int)), *row = calloc(b_length + 1, sizeof(int));
    for (int j = 0; j <= b_length; j++) above[j] = j;
    for (int i = 0; i < a_length; i++) {
        row[0] = i + 1;
        for (int j = 0; j < b_length; j++)
            row[j + 1] = least(above[j] + (a[i] != b[j]), least(above[j + 1], row[j]) + 1);
        int *spare = above;
        above = row;
        row = spare;
    }
    return above[b_length];
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    for (int pair = 0; pair < 3; pair++) {
        int *a = strand(size), *b = strand(size + 50 * pair);
        printf("%d\n", distance(a, size, b, size + 50 * pair));
    }
    return 0;
}
