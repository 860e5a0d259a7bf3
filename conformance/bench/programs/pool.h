// A pool of records of one size, as a C programmer who cared for speed would write it.
// With malloc, a twin would lose to polyc for its allocator and not for its code.
#include <stdlib.h>

static void *pool_unused;
static char *pool_next, *pool_end;

static inline void *pool_take(size_t size) {
    void *record = pool_unused;
    if (record) {
        __builtin_memcpy(&pool_unused, record, sizeof pool_unused);
        return record;
    }
    if (pool_next == pool_end) {
        pool_next = malloc(4096 * size);
        pool_end = pool_next + 4096 * size;
    }
    pool_next += size;
    return pool_next - size;
}

static inline void pool_give_back(void *record) {
    __builtin_memcpy(record, &pool_unused, sizeof pool_unused);
    pool_unused = record;
}
