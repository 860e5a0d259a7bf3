// The heap. A block has no header: whoever frees it knows its size.
//
//   small   up to 256 bytes   a free list for each size, then a bump pointer
//   medium  up to 256 KiB     the same, after rounding up to one of four sizes per doubling
//   large                     pages of its own, which go back to the kernel when it is freed
//
// Fresh pages are zero already, so only a reused block needs clearing.

enum {
    SMALL_BITS = 8,
    MEDIUM_BITS = 18,
    SMALL_BYTES = 1 << SMALL_BITS,
    MEDIUM_BYTES = 1 << MEDIUM_BITS,
    STEP_BITS = 2,
    FIRST_CHUNK_BYTES = 1 << 20,
    LARGEST_CHUNK_BYTES = 64 << 20,
    HUGE_PAGE_BYTES = 2 << 20,
    ARRAY_HEADER_BYTES = HEAP_ALIGNMENT,
};

// As wide as the step between small sizes, so that a size in bytes is its list's offset.
struct free_list {
    _Alignas(HEAP_ALIGNMENT) void *first;
};

// Native code allocates and frees small records itself, so the first two members are part of the contract.
struct heap {
    // No block is empty, so the bump pointer takes the place of the list for size zero.
    union {
        struct free_list small[SMALL_BYTES / HEAP_ALIGNMENT + 1];
        uintptr_t next;
    };
    uintptr_t end;
    struct free_list medium[(MEDIUM_BITS - SMALL_BITS) << STEP_BITS];
    size_t chunk_bytes;
    uint64_t mapped_bytes;
} polyc_heap __attribute__((aligned(HEAP_STATE_ALIGNMENT)));

_Static_assert(SMALL_BYTES == SMALL_RECORD_BYTES, "compiled code knows which sizes have a list");
_Static_assert(offsetof(struct heap, next) == HEAP_NEXT_OFFSET, "compiled code moves the bump pointer");
_Static_assert(offsetof(struct heap, end) == HEAP_END_OFFSET, "compiled code reads its limit");

static char *map_heap(size_t bytes) {
    enum { MADV_HUGEPAGE = 14 };
    char *pages = polyc_heap.mapped_bytes + bytes <= heap_allowance() ? map_pages(bytes) : NULL;
    if (!pages) return NULL;
    polyc_heap.mapped_bytes += bytes;
    if (bytes >= HUGE_PAGE_BYTES) system_call(SYS_MADVISE, (long)pages, (long)bytes, MADV_HUGEPAGE);
    return pages;
}

// Chunks double while they can, so small programs stay small and large ones make few system calls.
static RARE void *take_from_new_chunk(size_t bytes) {
    size_t size = polyc_heap.chunk_bytes ? polyc_heap.chunk_bytes : FIRST_CHUNK_BYTES;
    char *chunk;
    while (!(chunk = map_heap(size))) {
        if (size == FIRST_CHUNK_BYTES) polyc_trap(TRAP_OUT_OF_MEMORY, 0);
        size /= 2;
    }
    polyc_heap.chunk_bytes = size < LARGEST_CHUNK_BYTES ? 2 * size : size;
    polyc_heap.next = (uintptr_t)chunk + bytes;
    polyc_heap.end = (uintptr_t)chunk + size;
    return chunk;
}

static ALWAYS_INLINE void *take(struct free_list *list, size_t bytes) {
    void *block = list->first;
    if (block) {
        list->first = *(void **)block;
#pragma clang loop vectorize(disable) unroll(disable)
        do {
            bytes -= sizeof(uint64_t);
            *(uint64_t *)((char *)block + bytes) = 0;
        } while (bytes);
        return block;
    }
    uintptr_t fresh = polyc_heap.next;
    if (unlikely(fresh + bytes > polyc_heap.end)) return take_from_new_chunk(bytes);
    polyc_heap.next = fresh + bytes;
    return (void *)fresh;
}

static inline void give_back(struct free_list *list, void *block) {
    *(void **)block = list->first;
    list->first = block;
}

static inline struct free_list *small_list(size_t bytes) {
    return (struct free_list *)((char *)polyc_heap.small + bytes);
}

// Rounds a medium size up to its class, and gives the class's list.
static struct free_list *medium_list(size_t *bytes) {
    int top_bit = 31 - __builtin_clz((uint32_t)*bytes - 1), shift = top_bit - STEP_BITS;
    size_t steps = (*bytes - 1) >> shift;
    *bytes = (steps + 1) << shift;
    return &polyc_heap.medium[((size_t)(top_bit - SMALL_BITS) << STEP_BITS) + steps % (1 << STEP_BITS)];
}

static RARE void *new_bigger(size_t bytes) {
    if (bytes <= MEDIUM_BYTES) {
        struct free_list *list = medium_list(&bytes);
        return take(list, bytes);
    }
    char *pages = map_heap(bytes);
    if (!pages) polyc_trap(TRAP_OUT_OF_MEMORY, 0);
    return pages;
}

static RARE void delete_bigger(void *block, size_t bytes) {
    if (bytes <= MEDIUM_BYTES) {
        give_back(medium_list(&bytes), block);
    } else {
        system_call(SYS_MUNMAP, (long)block, (long)bytes, 0);
        polyc_heap.mapped_bytes -= bytes;
    }
}

void *polyc_new(size_t bytes) {
    return likely(bytes <= SMALL_BYTES) ? take(small_list(bytes), bytes) : new_bigger(bytes);
}

void polyc_delete(void *record, size_t bytes) {
    if (unlikely(!record)) return;
    if (likely(bytes <= SMALL_BYTES)) {
        give_back(small_list(bytes), record);
    } else {
        delete_bigger(record, bytes);
    }
}

static inline uint64_t array_bytes(int32_t length, size_t element_bytes) {
    uint64_t bytes = ARRAY_HEADER_BYTES + (uint64_t)(uint32_t)length * element_bytes;
    return (bytes + HEAP_ALIGNMENT - 1) / HEAP_ALIGNMENT * HEAP_ALIGNMENT;
}

void *polyc_new_array(int32_t length, size_t element_bytes) {
    uint64_t bytes = array_bytes(length, element_bytes);
    if (unlikely(bytes != (size_t)bytes)) polyc_trap(TRAP_OUT_OF_MEMORY, 0);
    char *elements = (char *)polyc_new((size_t)bytes) + ARRAY_HEADER_BYTES;
    *(int32_t *)(elements + LENGTH_OFFSET) = length;
    return elements;
}

void polyc_delete_array(void *array, size_t element_bytes) {
    if (!array) return;
    polyc_delete((char *)array - ARRAY_HEADER_BYTES, (size_t)array_bytes(length_of(array), element_bytes));
}
