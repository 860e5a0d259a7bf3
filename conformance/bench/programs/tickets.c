#include <stdio.h>

#include "pool.h"

typedef struct Ticket { long work; struct Ticket *next; } Ticket;
typedef struct { Ticket *first, *last; } Queue;

static void join(Queue *queue, long work) {
    Ticket *ticket = pool_take(sizeof *ticket);
    *ticket = (Ticket){work, NULL};
    if (queue->first) queue->last->next = ticket;
    else queue->first = ticket;
    queue->last = ticket;
}

static long serve(Queue *queue) {
    Ticket *ticket = queue->first;
    long work = ticket->work;
    queue->first = ticket->next;
    pool_give_back(ticket);
    return work;
}

int main(void) {
    long rounds, served = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    Queue queue = {NULL, NULL};
    for (; rounds > 0; rounds--) {
        join(&queue, 1000 + rounds);
        while (queue.first) {
            long work = serve(&queue);
            served++;
            if (work > 1) {
                join(&queue, work / 2);
                join(&queue, work - work / 2);
            }
        }
    }
    printf("%ld\n", served);
}
