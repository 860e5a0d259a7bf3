// What polyc's code for Mini calls, written over the C library.
#include <stdio.h>
#include <stdlib.h>

int polyc_main(void);

int main(void) { return polyc_main(); }
void polyc_trap(int code, int line) { exit(70); }
void *polyc_new(size_t bytes) { return calloc(1, bytes); }
void polyc_delete(void *record, size_t bytes) { free(record); }
void polyc_print_i64(long value) { printf("%ld", value); }
void polyc_print_byte(int byte) { putchar(byte); }

long polyc_read_i64(int line) {
    long value;
    if (scanf("%ld", &value) != 1) exit(70);
    return value;
}
