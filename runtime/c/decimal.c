// Integers as decimal text. Each function writes at `at` and gives the end of what it wrote.
//
// Splitting a number in halves, and taking digits from a table in pairs, needs no loop, no
// reversal and no count of digits.

#define TEN_PAIRS(tens) tens "0" tens "1" tens "2" tens "3" tens "4" tens "5" tens "6" tens "7" tens "8" tens "9"
static const char digit_pairs[] = TEN_PAIRS("0") TEN_PAIRS("1") TEN_PAIRS("2") TEN_PAIRS("3") TEN_PAIRS("4")
    TEN_PAIRS("5") TEN_PAIRS("6") TEN_PAIRS("7") TEN_PAIRS("8") TEN_PAIRS("9");

#define ALWAYS_INLINE inline __attribute__((always_inline))

// ---- Exactly so many digits, with leading zeros ----

static ALWAYS_INLINE char *put_two_digits(char *at, uint32_t value) {
    __builtin_memcpy_inline(at, digit_pairs + 2 * (size_t)value, 2);
    return at + 2;
}

static ALWAYS_INLINE char *put_four_digits(char *at, uint32_t value) {
    return put_two_digits(put_two_digits(at, value / 100), value % 100);
}

static ALWAYS_INLINE char *put_eight_digits(char *at, uint32_t value) {
    return put_four_digits(put_four_digits(at, value / 10000), value % 10000);
}

// ---- As many digits as the number has ----

static ALWAYS_INLINE char *put_below_100(char *at, uint32_t value) {
    if (value >= 10) return put_two_digits(at, value);
    *at = (char)('0' + value);
    return at + 1;
}

static ALWAYS_INLINE char *put_below_10000(char *at, uint32_t value) {
    if (value < 100) return put_below_100(at, value);
    return put_two_digits(put_below_100(at, value / 100), value % 100);
}

static ALWAYS_INLINE char *put_u32(char *at, uint32_t value) {
    if (value < 10000) return put_below_10000(at, value);
    if (value < 100000000) return put_four_digits(put_below_10000(at, value / 10000), value % 10000);
    return put_eight_digits(put_below_100(at, value / 100000000), value % 100000000);
}

static ALWAYS_INLINE char *put_i32(char *at, int32_t value) {
    uint32_t bits = (uint32_t)value;
    if (unlikely(value < 0)) {
        *at++ = '-';
        bits = -bits;
    }
    return put_u32(at, bits);
}

static RARE char *put_u64(char *at, uint64_t value) {
    if (value <= UINT32_MAX) return put_u32(at, (uint32_t)value);
    uint64_t leading = value / 100000000;
    return put_eight_digits(put_u64(at, leading), (uint32_t)(value - leading * 100000000));
}

static char *put_i64(char *at, int64_t value) {
    if (value >= 0) return put_u64(at, (uint64_t)value);
    *at = '-';
    return put_u64(at + 1, -(uint64_t)value);
}
