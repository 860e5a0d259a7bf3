// The interface between a compiled program and the runtime.
//
// An array or string is a pointer to its first element, with an int32_t length just before it.
// A null string is the empty one. A bool takes one byte in memory.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The library's prototypes, the trap codes and the shared numbers, generated from polyc-abi.
#include "abi.h"

// ---- What the program defines ----

// Runs the program and gives its exit status.
int32_t polyc_main(void);

extern const char polyc_source_name[];

// Optional. Lists the accesses that serve as their own null checks, by faulting.
extern const struct fault_table {
    uint32_t count;
    struct {
        int32_t offset_from_main;
        int32_t line;
    } sites[];
} polyc_fault_table;

// ---- What the runtime defines ----

// Zeroed memory. `bytes` is a nonzero multiple of HEAP_ALIGNMENT.
void *polyc_new(size_t bytes);
// Takes back what polyc_new(bytes) gave. Null is allowed.
void polyc_delete(void *record, size_t bytes);
// A zeroed array. `length` is not negative.
void *polyc_new_array(int32_t length, size_t element_bytes);
// Takes back what polyc_new_array gave. Null is allowed.
void polyc_delete_array(void *array, size_t element_bytes);
// The allocator's state, for code that allocates inline. heap.c has its layout.
extern struct heap polyc_heap;

// Flushes the output, reports the error and exits.
_Noreturn void polyc_trap(int32_t code, int32_t line);

#ifdef __arm__
// What ARMv7 has no instruction for. The divisor is not zero.
int64_t polyc_div_i64(int64_t dividend, int64_t divisor);
int64_t polyc_rem_i64(int64_t dividend, int64_t divisor);
float polyc_i64_to_f32(int64_t value);
double polyc_i64_to_f64(int64_t value);
#endif
