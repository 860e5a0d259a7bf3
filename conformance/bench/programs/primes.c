#include <stdbool.h>
#include <stdio.h>

static int multiply(int a, int b, int modulus) {
    int product = 0;
    for (; b > 0; b /= 2) {
        if (b % 2 == 1) product = (product + a) % modulus;
        a = a * 2 % modulus;
    }
    return product;
}

static int power(int base, int exponent, int modulus) {
    if (exponent == 0) return 1;
    int half = power(base, exponent / 2, modulus);
    half = multiply(half, half, modulus);
    return exponent % 2 == 0 ? half : multiply(half, base, modulus);
}

static bool passes(int n, int base) {
    int odd = n - 1;
    while (odd % 2 == 0) odd /= 2;
    int x = power(base, odd, n);
    if (x == 1) return true;
    for (; odd < n - 1; odd *= 2) {
        if (x == n - 1) return true;
        x = multiply(x, x, n);
    }
    return false;
}

static bool is_prime(int n) { return passes(n, 2) && passes(n, 7) && passes(n, 61); }

int main(void) {
    int span, count = 0;
    if (scanf("%d", &span) != 1) return 1;
    for (int n = 100000001; n < 100000000 + span; n += 2)
        if (is_prime(n)) count++;
    printf("%d\n", count);
    return 0;
}
