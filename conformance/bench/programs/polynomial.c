#include <stdio.h>

#include "pool.h"

typedef struct Term { long power, factor; struct Term *next; } Term;

static long reduce(long a) { return a % 10007; }

static Term *term(long power, long factor, Term *next) {
    Term *t = pool_take(sizeof *t);
    *t = (Term){power, factor, next};
    return t;
}

static void release(Term *p) {
    while (p) {
        Term *next = p->next;
        pool_give_back(p);
        p = next;
    }
}

static void accumulate(Term *head, Term *p, long power, long factor) {
    for (; p; p = p->next) {
        long wanted = p->power + power;
        while (head->next && head->next->power < wanted) head = head->next;
        if (head->next && head->next->power == wanted)
            head->next->factor = reduce(head->next->factor + p->factor * factor);
        else
            head->next = term(wanted, reduce(p->factor * factor), head->next);
    }
}

static Term *multiply(Term *p, Term *q) {
    Term *head = term(0, 0, NULL);
    for (; q; q = q->next) accumulate(head, p, q->power, q->factor);
    Term *product = head->next;
    pool_give_back(head);
    return product;
}

static long length(Term *p) { return p ? 1 + length(p->next) : 0; }

static long checksum(Term *p) {
    long sum = 0;
    for (; p; p = p->next) sum = reduce(sum * 31 + p->factor + p->power);
    return sum;
}

int main(void) {
    long exponent;
    if (scanf("%ld", &exponent) != 1) return 1;
    Term *base = NULL;
    for (long i = 12; i > 0; i--) base = term(i * i - 1, 3 * i + 1, base);
    Term *result = term(0, 1, NULL);
    for (; exponent > 0; exponent--) {
        Term *next = multiply(result, base);
        release(result);
        result = next;
    }
    printf("%ld\n%ld\n", length(result), checksum(result));
    return 0;
}
