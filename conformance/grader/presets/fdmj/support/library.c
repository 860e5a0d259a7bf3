// The library that compiled FDMJ programs call. `malloc` comes from the C library.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int getint(void) {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

int getch(void) { return getchar(); }

// Reads a count, then that many elements.
int getarray(int *elements) {
    int count = getint();
    for (int i = 0; i < count; i++) elements[i] = getint();
    return count;
}

void putint(int value) { printf("%d", value); }

void putch(int byte) { putchar(byte); }

void putarray(int count, const int *elements) {
    printf("%d:", count);
    for (int i = 0; i < count; i++) printf(" %d", elements[i]);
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
