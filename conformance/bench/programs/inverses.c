#include <stdio.h>

static void step(int *older, int *newer, int quotient) {
    int next = *older - quotient * *newer;
    *older = *newer;
    *newer = next;
}

static int euclid(int a, int b, int *x, int *y) {
    int next_x = 0, next_y = 1;
    *x = 1;
    *y = 0;
    while (b != 0) {
        int quotient = a / b;
        step(&a, &b, quotient);
        step(x, &next_x, quotient);
        step(y, &next_y, quotient);
    }
    return a;
}

int main(void) {
    int limit, invertible = 0, checksum = 0;
    if (scanf("%d", &limit) != 1) return 1;
    for (int modulus = 2; modulus < limit; modulus++) {
        for (int a = 1; a < modulus; a++) {
            int x, y;
            if (euclid(a, modulus, &x, &y) == 1 && a * x + modulus * y == 1) {
                invertible++;
                checksum = (checksum * 7 + (x < 0 ? x + modulus : x)) % 1000003;
            }
        }
    }
    printf("%d\n%d\n", invertible, checksum);
    return 0;
}
