// Arithmetic on 128-bit integers, under the names that LLVM calls on the 64-bit targets.
//
// No dialect has such integers. LLVM counts a loop's iterations in more bits than its counter has, so
// that the count cannot overflow, and the processor has no instruction to divide those.

typedef unsigned __int128 uint128;
typedef __int128 int128;

uint128 __udivti3(uint128 dividend, uint128 divisor);
uint128 __umodti3(uint128 dividend, uint128 divisor);
int128 __divti3(int128 dividend, int128 divisor);
int128 __modti3(int128 dividend, int128 divisor);
int128 __muloti4(int128 a, int128 b, int *overflowed);

uint128 __udivti3(uint128 dividend, uint128 divisor) {
    if (likely((dividend | divisor) >> 64 == 0)) return (uint64_t)dividend / (uint64_t)divisor;

    // Long division, one bit at a time. The remainder never has more bits than have been brought down.
    uint128 quotient = 0, rest = 0;
    for (int bit = 0; bit < 128; bit++) {
        rest = rest << 1 | dividend >> 127;
        dividend <<= 1;
        quotient <<= 1;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
    }
    return quotient;
}

uint128 __umodti3(uint128 dividend, uint128 divisor) {
    return dividend - __udivti3(dividend, divisor) * divisor;
}

static inline uint128 wide_magnitude(int128 value) {
    return value < 0 ? -(uint128)value : (uint128)value;
}

int128 __divti3(int128 dividend, int128 divisor) {
    uint128 quotient = __udivti3(wide_magnitude(dividend), wide_magnitude(divisor));
    return (int128)((dividend ^ divisor) < 0 ? -quotient : quotient);
}

int128 __modti3(int128 dividend, int128 divisor) {
    return (int128)((uint128)dividend - (uint128)__divti3(dividend, divisor) * (uint128)divisor);
}

int128 __muloti4(int128 a, int128 b, int *overflowed) {
    // A negative product may have a magnitude one greater than a positive one.
    uint128 greatest = (~(uint128)0 >> 1) + ((a ^ b) < 0);
    *overflowed = a != 0 && wide_magnitude(b) > __udivti3(greatest, wide_magnitude(a));
    return (int128)((uint128)a * (uint128)b);
}
