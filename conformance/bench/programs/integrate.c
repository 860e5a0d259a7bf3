#include <stdio.h>

typedef float (*Function)(float);

static float bell(float x) { return 1 / (1 + x * x); }

static float cubic(float x) { return ((x - 2) * x + 3) * x + 0.5f; }

static float root(float x) {
    float guess = 0.5f * (1 + x);
    for (int steps = 0; steps < 6; steps++) guess = 0.5f * (guess + x / guess);
    return guess;
}

static float simpson(Function f, float from, float width, int panels) {
    float sum = 0;
    for (; panels > 0; panels--) {
        sum = sum + f(from) + 4 * f(from + 0.5f * width) + f(from + width);
        from += width;
    }
    return sum * width / 6;
}

static int thousandths(float x) { return x * 1000; }

static Function choose(int n) { return n % 3 == 0 ? bell : n % 3 == 1 ? cubic : root; }

int main(void) {
    int rounds, total = 0;
    float from = 0;
    if (scanf("%d", &rounds) != 1) return 1;
    for (; rounds > 0; rounds--) {
        total += thousandths(simpson(choose(rounds), from, 0.0009765625f, 1024));
        from += 0.00390625f;
    }
    printf("%d\n", total);
    return 0;
}
