// The 64-bit operations that ARMv7 lacks, under polyc's names and under those that LLVM calls.
//
// Division is Knuth's Algorithm D (The Art of Computer Programming, 4.3.1) with 16-bit digits,
// so that the 32-bit hardware divide estimates each digit.

// One quotient digit of (*rest * 2^16 + digit) / divisor, leaving the remainder in *rest.
// The divisor's top bit is set, and *rest is less than it.
static inline uint32_t divide_step(uint32_t *rest, uint32_t digit, uint32_t divisor) {
    uint32_t guess = *rest / (divisor >> 16);
    int64_t left = (int64_t)((uint64_t)*rest << 16 | digit) - (int64_t)((uint64_t)guess * divisor);
    for (; left < 0; left += divisor) guess--;
    *rest = (uint32_t)left;
    return guess;
}

// The divisor's top bit is set, and the quotient fits 32 bits.
static inline uint32_t divide_normalised(uint64_t dividend, uint32_t divisor) {
    uint32_t rest = (uint32_t)(dividend >> 32), low = (uint32_t)dividend;
    uint32_t upper = divide_step(&rest, low >> 16, divisor);
    return upper << 16 | divide_step(&rest, low & 0xffff, divisor);
}

static uint64_t divide_unsigned(uint64_t dividend, uint64_t divisor) {
    uint32_t high = (uint32_t)(dividend >> 32), low = (uint32_t)dividend, narrow = (uint32_t)divisor;
    if (divisor >> 32) {
        // Dividing by the divisor's leading 32 bits gives the quotient, or one more.
        int shift = __builtin_clzll(divisor);
        uint64_t quotient = divide_normalised(dividend >> 1, (uint32_t)(divisor << shift >> 32)) >> (31 - shift);
        if (quotient) quotient--;
        return quotient + (dividend - quotient * divisor >= divisor);
    }
    if (!high) return low / narrow;
    int shift = __builtin_clz(narrow);
    uint64_t rest = (uint64_t)(high % narrow) << 32 | low;
    return (uint64_t)(high / narrow) << 32 | divide_normalised(rest << shift, narrow << shift);
}

static inline uint64_t magnitude(int64_t value) {
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

static RARE int64_t divide_signed(int64_t dividend, int64_t divisor) {
    uint64_t quotient = divide_unsigned(magnitude(dividend), magnitude(divisor));
    return (int64_t)((dividend ^ divisor) < 0 ? -quotient : quotient);
}

static RARE int64_t remainder_signed(int64_t dividend, int64_t divisor) {
    return (int64_t)((uint64_t)dividend - (uint64_t)divide_signed(dividend, divisor) * (uint64_t)divisor);
}

static inline bool both_small(int64_t dividend, int64_t divisor) {
    return (uint64_t)(dividend | divisor) >> 32 == 0;
}

int64_t polyc_div_i64(int64_t dividend, int64_t divisor) {
    if (likely(both_small(dividend, divisor))) return (uint32_t)dividend / (uint32_t)divisor;
    return divide_signed(dividend, divisor);
}

int64_t polyc_rem_i64(int64_t dividend, int64_t divisor) {
    if (likely(both_small(dividend, divisor))) return (uint32_t)dividend % (uint32_t)divisor;
    return remainder_signed(dividend, divisor);
}

// Both halves convert exactly, so only the addition rounds.
double polyc_i64_to_f64(int64_t value) {
    return (double)(int32_t)(value >> 32) * 0x1p32 + (double)(uint32_t)value;
}

float polyc_i64_to_f32(int64_t value) {
    // Rounding twice could go wrong, so the bits that a double has no room for become one sticky bit.
    if (magnitude(value) >> 53 && (value & 0x7ff)) value = (value & ~0x7ffll) | 0x800;
    return (float)polyc_i64_to_f64(value);
}

// ---- Arm's run-time ABI, which passes floats and pairs of results in core registers ----

#define AEABI(declaration) \
    __attribute__((pcs("aapcs"))) declaration; \
    __attribute__((pcs("aapcs"))) declaration
#define AEABI_ALIAS(name, original) extern __typeof__(original) name __attribute__((alias(#original)))

typedef uint64_t quotient_and_remainder __attribute__((vector_size(16)));

AEABI(quotient_and_remainder __aeabi_ldivmod(int64_t dividend, int64_t divisor)) {
    uint64_t quotient = (uint64_t)polyc_div_i64(dividend, divisor);
    return (quotient_and_remainder){quotient, (uint64_t)dividend - quotient * (uint64_t)divisor};
}

AEABI(quotient_and_remainder __aeabi_uldivmod(uint64_t dividend, uint64_t divisor)) {
    uint64_t quotient = divide_unsigned(dividend, divisor);
    return (quotient_and_remainder){quotient, dividend - quotient * divisor};
}

AEABI(double __aeabi_l2d(int64_t value)) { return polyc_i64_to_f64(value); }
AEABI(float __aeabi_l2f(int64_t value)) { return polyc_i64_to_f32(value); }
AEABI(void __aeabi_memset(void *to, size_t count, int byte)) { memset(to, byte, count); }
AEABI(void __aeabi_memclr(void *to, size_t count)) { memset(to, 0, count); }

// The IR has only signed conversions. LLVM makes one unsigned when it knows that the sign is clear.
AEABI_ALIAS(__aeabi_ul2d, __aeabi_l2d);
AEABI_ALIAS(__aeabi_ul2f, __aeabi_l2f);
AEABI_ALIAS(__aeabi_memset4, __aeabi_memset);
AEABI_ALIAS(__aeabi_memset8, __aeabi_memset);
AEABI_ALIAS(__aeabi_memclr4, __aeabi_memclr);
AEABI_ALIAS(__aeabi_memclr8, __aeabi_memclr);
AEABI_ALIAS(__aeabi_memcpy, memcpy);
AEABI_ALIAS(__aeabi_memcpy4, memcpy);
AEABI_ALIAS(__aeabi_memcpy8, memcpy);
AEABI_ALIAS(__aeabi_memmove, memmove);
AEABI_ALIAS(__aeabi_memmove4, memmove);
AEABI_ALIAS(__aeabi_memmove8, memmove);
