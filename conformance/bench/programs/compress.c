#include <stdio.h>
#include <stdlib.h>

typedef struct { int *keys, *values, capacity, count; } Table;

static void allocate(Table *t, int capacity) {
    *t = (Table){calloc(capacity, sizeof(int)), calloc(capacity, sizeof(int)), capacity, 0};
}

static int slot(Table *t, int key) {
    int at = key * 131 % t->capacity;
    while (t->keys[at] != 0 && t->keys[at] != key)
        if (++at == t->capacity) at = 0;
    return at;
}

static int get(Table *t, int key) { return t->values[slot(t, key)]; }

static void grow(Table *t);

static void put(Table *t, int key, int value) {
    if (2 * t->count >= t->capacity) grow(t);
    int at = slot(t, key);
    t->keys[at] = key;
    t->values[at] = value;
    t->count++;
}

static void grow(Table *t) {
    Table old = *t;
    allocate(t, 2 * old.capacity + 1);
    for (int i = 0; i < old.capacity; i++)
        if (old.keys[i] != 0) put(t, old.keys[i], old.values[i]);
}

int main(void) {
    int size, seed = 9, letter = 0, prefix = 0, codes = 0, checksum = 0;
    if (scanf("%d", &size) != 1) return 1;
    Table *table = malloc(sizeof *table);
    allocate(table, 61);
    for (; size > 0; size--) {
        seed = (seed * 1103 + 12345) % 1048573;
        letter = seed < 300000 ? seed % 16 : (letter + 5) % 16;
        int code = get(table, prefix * 16 + letter + 1);
        if (code != 0) {
            prefix = code;
        } else {
            put(table, prefix * 16 + letter + 1, table->count + 16);
            checksum = checksum * 33 + prefix;
            codes++;
            prefix = letter;
        }
    }
    printf("%d %d\n", codes, checksum);
    return 0;
}
