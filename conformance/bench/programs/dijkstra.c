#include <stdio.h>
#include <stdlib.h>

typedef struct { long size, *keys, *cells; } Heap;

static long *cost, *distance;

static void push(Heap *h, long key, long cell) {
    long i = h->size++;
    while (i > 0 && h->keys[(i - 1) / 2] > key) {
        h->keys[i] = h->keys[(i - 1) / 2];
        h->cells[i] = h->cells[(i - 1) / 2];
        i = (i - 1) / 2;
    }
    h->keys[i] = key;
    h->cells[i] = cell;
}

static long pop(Heap *h) {
    long top = h->cells[0], key = h->keys[--h->size], i = 0;
    while (2 * i + 1 < h->size) {
        long child = 2 * i + 1;
        if (child + 1 < h->size && h->keys[child + 1] < h->keys[child]) child++;
        if (h->keys[child] >= key) break;
        h->keys[i] = h->keys[child];
        h->cells[i] = h->cells[child];
        i = child;
    }
    h->keys[i] = key;
    h->cells[i] = h->cells[h->size];
    return top;
}

static void relax(Heap *h, long from, long to) {
    long through = distance[from] + cost[to];
    if (through < distance[to]) {
        distance[to] = through;
        push(h, through, to);
    }
}

static void search(Heap *h, long start) {
    for (long cell = 0; cell < 40000; cell++) distance[cell] = 1000000000;
    distance[start] = 0;
    push(h, 0, start);
    while (h->size > 0) {
        long cell = pop(h), column = cell % 200;
        if (column > 0) relax(h, cell, cell - 1);
        if (column < 199) relax(h, cell, cell + 1);
        if (cell >= 200) relax(h, cell, cell - 200);
        if (cell < 39800) relax(h, cell, cell + 200);
    }
}

int main(void) {
    long searches, seed = 11;
    if (scanf("%ld", &searches) != 1) return 1;
    cost = calloc(40000, sizeof(long));
    distance = calloc(40000, sizeof(long));
    Heap *h = malloc(sizeof *h);
    *h = (Heap){0, calloc(160000, sizeof(long)), calloc(160000, sizeof(long))};
    for (long i = 0; i < 40000; i++) {
        seed = (seed * 1103 + 12345) % 1048573;
        cost[i] = 1 + seed % 97;
    }
    for (long i = 0; i < searches; i++) {
        search(h, i * 7919 % 40000);
        printf("%ld\n", distance[39999]);
    }
    return 0;
}
