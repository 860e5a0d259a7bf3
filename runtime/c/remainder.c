// The exact remainder of two doubles, by long division of their significands.

// A finite magnitude: significand * 2^(exponent - 1075), with bit 52 of the significand set.
struct unpacked {
    uint64_t significand;
    int exponent;
};

enum { DOUBLE_FRACTION_BITS = 52, SPARE_BITS = 63 - DOUBLE_FRACTION_BITS };
static const uint64_t HIDDEN_BIT = 1ull << DOUBLE_FRACTION_BITS, SIGN_BIT = 1ull << 63;

static struct unpacked normalise(uint64_t significand, int exponent) {
    int shift = __builtin_clzll(significand) - SPARE_BITS;
    return (struct unpacked){significand << shift, exponent - shift};
}

static struct unpacked unpack(uint64_t bits) {
    int exponent = (int)(bits >> DOUBLE_FRACTION_BITS);
    return exponent ? (struct unpacked){bits % HIDDEN_BIT + HIDDEN_BIT, exponent} : normalise(bits, 1);
}

static uint64_t pack(struct unpacked number) {
    if (number.exponent < 1) return number.significand >> (1 - number.exponent);
    return (uint64_t)number.exponent << DOUBLE_FRACTION_BITS | number.significand % HIDDEN_BIT;
}

double polyc_rem_f64(double dividend, double divisor) {
    if (!__builtin_isfinite(dividend) || __builtin_isnan(divisor) || divisor == 0) return __builtin_nan("");
    if (__builtin_fabs(dividend) < __builtin_fabs(divisor)) return dividend;

    uint64_t bits = __builtin_bit_cast(uint64_t, dividend);
    struct unpacked x = unpack(bits & ~SIGN_BIT), y = unpack(__builtin_bit_cast(uint64_t, divisor) & ~SIGN_BIT);
    uint64_t rest = x.significand;
    int gap = x.exponent - y.exponent;
    for (; gap > SPARE_BITS; gap -= SPARE_BITS) rest = (rest << SPARE_BITS) % y.significand;
    rest = (rest << gap) % y.significand;
    return __builtin_bit_cast(double, (bits & SIGN_BIT) | (rest ? pack(normalise(rest, y.exponent)) : 0));
}
