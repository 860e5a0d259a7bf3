#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static void insertion(int *a, int low, int high) {
    for (int i = low + 1; i <= high; i++) {
        int moving = a[i], j = i;
        for (; j > low && a[j - 1] > moving; j--) a[j] = a[j - 1];
        a[j] = moving;
    }
}

static void sort(int *a, int low, int high) {
    if (high - low < 12) {
        insertion(a, low, high);
        return;
    }
    int i = low, j = high, pivot = a[(low + high) / 2];
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            int spare = a[i];
            a[i++] = a[j];
            a[j--] = spare;
        }
    }
    sort(a, low, j);
    sort(a, i, high);
}

static bool contains(int *a, int length, int wanted) {
    int low = 0, high = length;
    while (low < high) {
        int middle = (low + high) / 2;
        if (a[middle] < wanted) low = middle + 1;
        else high = middle;
    }
    return low < length && a[low] == wanted;
}

int main(void) {
    int length = 150000, *numbers = calloc(length, sizeof(int)), seed = 19, found = 0;
    for (int i = 0; i < length; i++) numbers[i] = seed = (seed * 1103 + 12345) % 1048573;
    sort(numbers, 0, length - 1);
    for (int i = 0; i < 1000000; i += 13)
        if (contains(numbers, length, i)) found++;
    printf("%d\n%d\n", numbers[75000], found);
    return 0;
}
