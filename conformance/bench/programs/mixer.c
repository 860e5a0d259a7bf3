#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int samples, gain, digest = 0;
    if (scanf("%d %d", &samples, &gain) != 2) return 1;
    int *voice = calloc(samples, sizeof(int)), *music = calloc(samples, sizeof(int));
    for (int i = 0; i < samples; i++) {
        voice[i] = i * 37 % 2001 - 1000;
        music[i] = i * 91 % 6007 - 3000;
    }
    for (; gain > 0; gain--) {
        for (int i = 0; i < samples; i++) {
            int level = (music[i] * 200 + voice[i] * gain) / 256;
            if (level > 2500) level = 2500;
            if (level < -2500) level = -2500;
            music[i] = level;
        }
        int highest = 0, lowest = 0, energy = 0;
        for (int i = 0; i < samples; i++) {
            if (music[i] > highest) highest = music[i];
            if (music[i] < lowest) lowest = music[i];
            energy += music[i] * music[i];
        }
        digest = digest * 3 + highest - lowest + energy;
    }
    printf("%d\n", digest);
}
