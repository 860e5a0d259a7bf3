#include <stdbool.h>
#include <stdio.h>

static int year = 1600, month = 1, day = 1, weekday;

static bool is_leap(int y) { return y % 4 == 0 && (y % 100 != 0 || y % 400 == 0); }

static int days_in(int m, int y) {
    if (m == 2) return is_leap(y) ? 29 : 28;
    return m == 4 || m == 6 || m == 9 || m == 11 ? 30 : 31;
}

static void advance(void) {
    weekday = (weekday + 1) % 7;
    if (++day <= days_in(month, year)) return;
    day = 1;
    if (++month <= 12) return;
    month = 1;
    year++;
}

static int zeller(int y, int m, int d) {
    if (m < 3) {
        m += 12;
        y--;
    }
    return (d + 13 * (m + 1) / 5 + y + y / 4 - y / 100 + y / 400) % 7;
}

int main(void) {
    int last, agreeing = 0, unlucky = 0;
    if (scanf("%d", &last) != 1) return 1;
    while (year < last) {
        if (zeller(year, month, day) == weekday) agreeing++;
        if (day == 13 && weekday == 6) unlucky++;
        advance();
    }
    printf("%d days, %d of them Friday the 13th\n", agreeing, unlucky);
    return 0;
}
