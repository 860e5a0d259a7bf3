#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int side, area; bool *cells, *next; } World;

static void populate(World *w) {
    int seed = 17;
    for (int i = 0; i < w->area; i++) {
        seed = (seed * 1103 + 12345) % 1048573;
        w->cells[i] = seed < 400000;
    }
}

static int wrap(World *w, int at) { return at < 0 ? at + w->side : at >= w->side ? at - w->side : at; }

static int alive(World *w, int row, int column) { return w->cells[row * w->side + column]; }

static int neighbours(World *w, int row, int column) {
    int up = wrap(w, row - 1), down = wrap(w, row + 1), left = wrap(w, column - 1), right = wrap(w, column + 1);
    return alive(w, up, left) + alive(w, up, column) + alive(w, up, right) + alive(w, row, left) +
           alive(w, row, right) + alive(w, down, left) + alive(w, down, column) + alive(w, down, right);
}

static void step(World *w) {
    for (int row = 0; row < w->side; row++) {
        for (int column = 0; column < w->side; column++) {
            int around = neighbours(w, row, column);
            w->next[row * w->side + column] = around == 3 || (around == 2 && w->cells[row * w->side + column]);
        }
    }
    bool *spare = w->cells;
    w->cells = w->next;
    w->next = spare;
}

static int population(World *w) {
    int count = 0;
    for (int i = 0; i < w->area; i++)
        if (w->cells[i]) count++;
    return count;
}

int main(void) {
    World *world = malloc(sizeof *world);
    *world = (World){96, 9216, calloc(9216, 1), calloc(9216, 1)};
    populate(world);
    for (int generation = 1; generation <= 120; generation++) {
        step(world);
        if (generation % 30 == 0) printf("%d\n", population(world));
    }
    return 0;
}
