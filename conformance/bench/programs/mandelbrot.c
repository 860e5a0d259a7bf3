#include <stdio.h>

static int escape_time(double x, double y, int limit) {
    double re = 0, im = 0;
    int steps;
    for (steps = 0; steps < limit; steps++) {
        if (re * re + im * im > 4) break;
        double next = re * re - im * im + x;
        im = 2 * re * im + y;
        re = next;
    }
    return steps;
}

static char shade(int steps, int limit) { return steps == limit ? '#' : steps > 12 ? '+' : steps > 5 ? '.' : ' '; }

int main(void) {
    int limit, total = 0;
    if (scanf("%d", &limit) != 1) return 1;
    for (double y = -1.125; y <= 1.125; y += 0.09375) {
        for (double x = -2; x < 0.5; x += 0.03125) {
            int steps = escape_time(x, y, limit);
            total += steps;
            putchar(shade(steps, limit));
        }
        puts("|");
    }
    printf("%d\n", total);
    return 0;
}
