// A float as the shortest decimal that reads back as it, spelled as Java's Float.toString does.
//
// Follows Raffaello Giulietti, "The Schubfach way to render doubles". Scale the float, and the two
// ends of the interval that rounds to it, by a power of ten chosen so that the interval holds at
// least one integer and at most one multiple of ten. The answer is that multiple if it is there,
// and otherwise the nearer of the two integers around the float.
#include "powers_of_ten.h"

enum { FRACTION_BITS = 23, LEAST_EXPONENT = -149, INFINITY_BITS = 0x7f800000 };

// The number digits * 10^exponent.
struct decimal {
    uint32_t digits;
    int exponent;
};

// The top word of a product. Its last bit is set if the rest is not zero, so that it compares
// with even numbers as the exact product would.
static uint32_t scale(uint64_t power, uint32_t value) {
    uint64_t product = (power >> 32) * value + ((power & UINT32_MAX) * value >> 32);
    return (uint32_t)(product >> 32) | ((uint32_t)product > 1);
}

// The shortest decimal in the rounding interval of significand * 2^exponent.
static struct decimal shortest(uint32_t significand, int exponent) {
    // Just below a power of two, floats are twice as dense.
    bool lopsided = significand == 1u << FRACTION_BITS && exponent > LEAST_EXPONENT;
    // Fixed-point logarithms: log10(2) and log10(3/4) over 2^22, and log2(10) over 2^19.
    int tens = (exponent * 1262611 - (lopsided ? 524031 : 0)) >> 22;
    int shift = exponent + (-tens * 1741647 >> 19) + 1;
    uint64_t power = powers_of_ten[-tens - LEAST_POWER_OF_TEN];

    // These three are in quarters. An odd float loses the ties at its interval's ends.
    uint32_t middle = scale(power, 4 * significand << shift);
    uint32_t lowest = scale(power, (4 * significand - 2 + lopsided) << shift) + (significand & 1);
    uint32_t highest = scale(power, (4 * significand + 2) << shift) - (significand & 1);

    uint32_t below = middle / 4;
    if (below >= 100) { // Java shows two digits in any case, so it wants the best two.
        uint32_t round = below / 10 * 10;
        if (lowest <= 4 * round) return (struct decimal){round, tens};
        if (4 * (round + 10) <= highest) return (struct decimal){round + 10, tens};
    }
    bool below_fits = lowest <= 4 * below, above_fits = 4 * (below + 1) <= highest;
    bool above_is_nearer = middle + (below & 1) > 4 * below + 2;
    return (struct decimal){below + (below_fits == above_fits ? above_is_nearer : above_fits), tens};
}

// `bits` is a positive, finite float.
static struct decimal to_decimal(uint32_t bits) {
    uint32_t fraction = bits & ((1u << FRACTION_BITS) - 1);
    int biased = (int)(bits >> FRACTION_BITS);
    if (biased) return shortest(fraction | 1u << FRACTION_BITS, LEAST_EXPONENT - 1 + biased);
    if (fraction >= 8) return shortest(fraction, LEAST_EXPONENT);
    // The very least floats would get a single digit.
    struct decimal tenfold = shortest(10 * fraction, LEAST_EXPONENT);
    return (struct decimal){tenfold.digits, tenfold.exponent - 1};
}

// Writes digits with a point after the first `whole` of them, padding with zeros as needed.
static char *put_pointed(char *at, const char *digits, int count, int whole) {
    int first = whole > 0 ? 0 : whole - 1, end = count > whole ? count : whole + 1;
    for (int i = first; i < end; i++) {
        if (i == whole) *at++ = '.';
        *at++ = i >= 0 && i < count ? digits[i] : '0';
    }
    return at;
}

static char *put_f32(char *at, float value) {
    uint32_t bits = __builtin_bit_cast(uint32_t, value), unsigned_bits = bits & INT32_MAX;
    if (unsigned_bits > INFINITY_BITS) return put_text(at, "NaN");
    if (bits != unsigned_bits) *at++ = '-';
    if (unsigned_bits == INFINITY_BITS) return put_text(at, "Infinity");
    if (unsigned_bits == 0) return put_text(at, "0.0");

    struct decimal decimal = to_decimal(unsigned_bits);
    char digits[10];
    int count = (int)(put_u64(digits, decimal.digits) - digits), whole = count + decimal.exponent;
    while (digits[count - 1] == '0') count--;
    if (whole > -3 && whole <= 7) return put_pointed(at, digits, count, whole);
    return put_i64(put_text(put_pointed(at, digits, count, 1), "E"), whole - 1);
}
