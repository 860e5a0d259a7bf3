// What polyc's code for FDMJ calls, written over the course's library.
#include <stddef.h>

int polyc_main(void);
long getint(void), getch(void), getarray(long *);
void putint(long), putch(long), putarray(long, long *), starttime(void), stoptime(void), exit(int);
void *calloc(size_t, size_t);

int main(void) { return polyc_main(); }
void polyc_trap(int code, int line) { exit(70); }
void *polyc_new(size_t bytes) { return calloc(1, bytes); }
void polyc_print_i32(int value) { putint(value); }
void polyc_print_byte(int byte) { putch(byte); }
int polyc_read_i32(int line) { return getint(); }
int polyc_read_byte(void) { return getch(); }
void polyc_start_timer(int line) { starttime(); }
void polyc_stop_timer(int line) { stoptime(); }

// An array's length lies just before its first element.
int *polyc_new_array(int length, size_t element_bytes) {
    int *elements = (int *)calloc(length + 2, sizeof(int)) + 2;
    elements[-1] = length;
    return elements;
}

// polyc's elements have 32 bits on every target, and the library's are machine words.
void polyc_print_array(int count, int *elements, int line) {
    long *words = calloc(count + 1, sizeof(long));
    for (int i = 0; i < count; i++) words[i] = elements[i];
    putarray(count, words);
}

int polyc_read_array(int *elements, int line) {
    long *words = calloc(elements[-1] + 1, sizeof(long));
    int count = getarray(words);
    for (int i = 0; i < count; i++) elements[i] = words[i];
    return count;
}
