#include <stdio.h>

static int visited;

static int child(int position, int move) { return (position * 1103 + move * 7919 + 12345) % 1048573; }

static int negamax(int position, int depth, int alpha, int beta) {
    visited++;
    if (depth == 0) return position % 201 - 100;
    for (int move = 0; move < 6; move++) {
        int score = -negamax(child(position, move), depth - 1, -beta, -alpha);
        if (score >= beta) return score;
        alpha = score > alpha ? score : alpha;
    }
    return alpha;
}

static int partitions(int n, int largest) {
    if (n == 0) return 1;
    if (n < 0 || largest == 0) return 0;
    return partitions(n - largest, largest) + partitions(n, largest - 1);
}

int main(void) {
    int depth, n;
    if (scanf("%d %d", &depth, &n) != 2) return 1;
    printf("%d\n", negamax(1, depth, -1000, 1000));
    printf("%d\n%d\n", visited, partitions(n, n));
    return 0;
}
