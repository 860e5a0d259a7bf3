#include <stdio.h>
#include <stdlib.h>

static void pluck(float *height, int length) {
    for (int i = 1; i < length - 1; i++) height[i] = i < 1000 ? i / 1000.0f : (4002 - i) / 3002.0f;
}

static void advance(float *older, const float *newer, int length, float tension) {
    for (int i = 1; i < length - 1; i++)
        older[i] = 2 * newer[i] - older[i] + tension * (newer[i - 1] - 2 * newer[i] + newer[i + 1]);
}

static int above(const float *height, int length, float mark) {
    int count = 0;
    for (int i = 0; i < length; i++) count += height[i] > mark;
    return count;
}

int main(void) {
    int length = 4003;
    float *before = calloc(length, sizeof(float)), *now = calloc(length, sizeof(float));
    pluck(before, length);
    pluck(now, length);
    for (int step = 0; step < 600; step++) {
        advance(before, now, length, 0.4f);
        advance(now, before, length, 0.4f);
    }
    printf("%d\n%d\n", above(now, length, 0.25f), above(now, length, 0.5f));
}
