// The library that compiled FDMJ programs call. `malloc` comes from the C library.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// The course's compilers keep an int in a whole machine word: i64 in LLVM IR, and 32 bits on ARM.
// Only the low 32 bits are the language's value, so only those are printed.
typedef long word;

word getint(void) {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

word getch(void) { return getchar(); }

// Reads a count, then that many elements.
word getarray(word *elements) {
    word count = getint();
    for (word i = 0; i < count; i++) elements[i] = getint();
    return count;
}

void putint(word value) { printf("%d", (int)value); }

void putch(word byte) { putchar((int)byte); }

void putarray(word count, const word *elements) {
    printf("%d:", (int)count);
    for (int i = 0; i < (int)count; i++) printf(" %d", (int)elements[i]);
    putchar('\n');
}

// Timers report on standard error, which is never compared.
static struct timespec started;

void starttime(void) { timespec_get(&started, TIME_UTC); }

void stoptime(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    long long micros = (now.tv_sec - started.tv_sec) * 1000000LL + (now.tv_nsec - started.tv_nsec) / 1000;
    long long seconds = micros / 1000000;
    fprintf(stderr, "Timer: %lldH-%lldM-%lldS-%lldus\n", seconds / 3600, seconds / 60 % 60, seconds % 60, micros % 1000000);
}

// Some compilers call the timers by these names, with the source line.
void _sysy_starttime(word line) { starttime(); }
void _sysy_stoptime(word line) { stoptime(); }
