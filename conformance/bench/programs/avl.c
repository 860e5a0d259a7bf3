#include <stdbool.h>
#include <stdio.h>

#include "pool.h"

typedef struct Node { long key, height; struct Node *left, *right; } Node;

static long seed;

static long random_below(long bound) {
    seed = (seed * 1103 + 12345) % 1048573;
    return seed % bound;
}

static long height(Node *n) { return n ? n->height : 0; }

static void measure(Node *n) {
    long l = height(n->left), r = height(n->right);
    n->height = l > r ? l + 1 : r + 1;
}

static Node *rotate_right(Node *n) {
    Node *top = n->left;
    n->left = top->right;
    top->right = n;
    measure(n);
    measure(top);
    return top;
}

static Node *rotate_left(Node *n) {
    Node *top = n->right;
    n->right = top->left;
    top->left = n;
    measure(n);
    measure(top);
    return top;
}

static Node *balance(Node *n) {
    long lean = height(n->left) - height(n->right);
    if (lean > 1) {
        if (height(n->left->left) < height(n->left->right)) n->left = rotate_left(n->left);
        return rotate_right(n);
    }
    if (lean < -1) {
        if (height(n->right->right) < height(n->right->left)) n->right = rotate_right(n->right);
        return rotate_left(n);
    }
    measure(n);
    return n;
}

static Node *insert(Node *n, long key) {
    if (!n) {
        n = pool_take(sizeof *n);
        *n = (Node){key, 1, NULL, NULL};
        return n;
    }
    if (key == n->key) return n;
    if (key < n->key) n->left = insert(n->left, key);
    else n->right = insert(n->right, key);
    return balance(n);
}

static Node *erase(Node *n, long key) {
    if (!n) return NULL;
    if (key < n->key) {
        n->left = erase(n->left, key);
        return balance(n);
    }
    if (key > n->key) {
        n->right = erase(n->right, key);
        return balance(n);
    }
    if (!n->left || !n->right) {
        Node *child = n->left ? n->left : n->right;
        pool_give_back(n);
        return child;
    }
    Node *next = n->right;
    while (next->left) next = next->left;
    n->key = next->key;
    n->right = erase(n->right, next->key);
    return balance(n);
}

static bool contains(Node *n, long key) {
    while (n) {
        if (key == n->key) return true;
        n = key < n->key ? n->left : n->right;
    }
    return false;
}

static long size(Node *n) { return n ? size(n->left) + 1 + size(n->right) : 0; }

int main(void) {
    Node *root = NULL;
    long rounds, found = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    seed = 7;
    for (; rounds > 0; rounds--) {
        root = insert(root, random_below(20011));
        if (contains(root, random_below(20011))) found++;
        root = erase(root, random_below(20011));
    }
    printf("%ld\n%ld\n%ld\n", found, size(root), height(root));
    return 0;
}
