// A program that exercises the C runtime. The first byte of its input chooses what it does.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void polyc_print_i32(int32_t), polyc_print_i64(int64_t), polyc_print_f32(float), polyc_print_byte(int32_t);
void polyc_print_str(const char *), polyc_start_timer(int32_t), polyc_stop_timer(int32_t);
int32_t polyc_read_byte(void), polyc_read_i32(int32_t), polyc_read_line_i32(void);
int64_t polyc_read_i64(int32_t);
const char *polyc_read_line(void);
double polyc_rem_f64(double, double);
void *polyc_new_array(int32_t, size_t), polyc_delete_array(void *, size_t);

const char polyc_source_name[] = "probe";

static int64_t next(void) { return polyc_read_i64(7); }

static void show(int64_t value) {
    polyc_print_i64(value);
    polyc_print_byte('\n');
}

static void divide(void) {
    int64_t dividend = next();
    volatile int64_t divisor = next();
    show(dividend / divisor);
    show(dividend % divisor);
    show(__builtin_bit_cast(int32_t, (float)dividend));
    show(__builtin_bit_cast(int64_t, (double)dividend));
}

// Each operand is read as two halves, the high one first. For ARMv7, clang writes the division out.
static void divide_wide(void) {
    typedef unsigned _BitInt(128) wide;
    typedef _BitInt(128) signed_wide;
    wide operands[2];
    for (int i = 0; i < 2; i++) {
        wide high = (uint64_t)next();
        operands[i] = high << 64 | (uint64_t)next();
    }
    volatile wide a = operands[0], b = operands[1];
    wide results[] = {a / b, a % b, (signed_wide)a / (signed_wide)b, (signed_wide)a % (signed_wide)b};
    for (int i = 0; i < 4; i++) show((int64_t)(results[i] >> 64)), show((int64_t)results[i]);
    signed_wide product;
    show(__builtin_mul_overflow((signed_wide)a, (signed_wide)b, &product));
}

static void compare_bytes(void) {
    int memcmp(const void *, const void *, size_t), bcmp(const void *, const void *, size_t);
    int64_t a = next(), b = next();
    int order = memcmp(&a, &b, sizeof a);
    show((order > 0) - (order < 0));
    show(bcmp(&a, &b, sizeof a) != 0);
}

static void take_remainder(void) {
    double dividend = __builtin_bit_cast(double, next()), divisor = __builtin_bit_cast(double, next());
    double rest = polyc_rem_f64(dividend, divisor);
    show(rest == rest ? __builtin_bit_cast(int64_t, rest) : -1);
}

// Shows whether a freed array's successor is zeroed, and apart from an array that is still live.
static void recycle(void) {
    int32_t length = (int32_t)next(), sum = 0;
    char *first = polyc_new_array(length, 1), *kept = polyc_new_array(length, 1);
    for (int32_t i = 0; i < length; i++) first[i] = 1;
    polyc_delete_array(first, 1);
    char *second = polyc_new_array(length, 1);
    for (int32_t i = 0; i < length; i++) kept[i] = 1;
    for (int32_t i = 0; i < length; i++) sum += second[i];
    show(sum + (second == kept));
}

static int32_t descend(int32_t depth) {
    volatile int32_t frame[120];
    frame[0] = 1;
    return depth ? descend(depth - 1) + frame[0] : 0;
}

int32_t polyc_main(void) {
    for (;;) {
        switch (polyc_read_byte()) {
        case 'i': polyc_print_i32(polyc_read_i32(7)), polyc_print_byte('\n'); break;
        case 'l': show(next()); break;
        case 'a': show(polyc_read_line_i32()); break;
        case 's': polyc_print_str(polyc_read_line()), polyc_print_byte('|'); break;
        case 'f': polyc_print_f32(__builtin_bit_cast(float, (int32_t)next())), polyc_print_byte('\n'); break;
        case 'd': divide(); break;
        case 'w': divide_wide(); break;
        case 'c': compare_bytes(); break;
        case 'm': take_remainder(); break;
        case 'h': recycle(); break;
        case 'r': show(descend((int32_t)next())); break;
        case 't': polyc_start_timer(12), polyc_stop_timer(13); break;
        case 'o': for (;;) polyc_new_array(1 << 28, 4);
        case 'n': return *(volatile int32_t *)(uintptr_t)next();
        case -1: return 3;
        }
    }
}
