#include <stdio.h>
#include <stdlib.h>

typedef struct Expr Expr;
typedef struct { int (*eval)(Expr *, int *); } Class;
struct Expr { const Class *class; int value; Expr *left, *right; };

static int eval(Expr *e, int *variables) { return e->class->eval(e, variables); }
static int constant(Expr *e, int *variables) { return (void)variables, e->value; }
static int variable(Expr *e, int *variables) { return variables[e->value]; }
static int sum(Expr *e, int *variables) { return eval(e->left, variables) + eval(e->right, variables); }
static int product(Expr *e, int *variables) { return eval(e->left, variables) * eval(e->right, variables); }

static int larger(Expr *e, int *variables) {
    int a = eval(e->left, variables), b = eval(e->right, variables);
    return a > b ? a : b;
}

static const Class Constant = {constant}, Variable = {variable}, Sum = {sum}, Product = {product}, Larger = {larger};
static int seed = 5;

static int random_below(int bound) {
    seed = (seed * 1103 + 12345) % 1048573;
    return seed % bound;
}

static Expr *build(int depth) {
    Expr *node = calloc(1, sizeof *node);
    int choice = random_below(4);
    if (depth == 0) {
        node->class = choice < 2 ? &Variable : &Constant;
        node->value = random_below(4);
        return node;
    }
    node->class = choice < 2 ? &Sum : choice == 2 ? &Product : &Larger;
    node->left = build(depth - 1);
    node->right = build(depth - 1);
    return node;
}

int main(void) {
    int variables[] = {1, 2, 3, 4}, rounds, total = 0;
    if (scanf("%d", &rounds) != 1) return 1;
    Expr *tree = build(11);
    for (int i = 0; i < rounds; i++) {
        variables[i % 4] = i;
        total = total * 31 + eval(tree, variables);
    }
    printf("%d\n", total);
    return 0;
}
