//! Writes `powers_of_ten.h`: the leading 64 bits of every power of ten that printing a float needs.

const LEAST: i32 = -31;
const GREATEST: i32 = 45;

/// The whole header.
pub(crate) fn text() -> String {
    let rows: String = (LEAST..=GREATEST).map(|power| format!("{:#x}u,\n", leading_bits(power))).collect();
    format!("#define LEAST_POWER_OF_TEN ({LEAST})\nstatic const uint64_t powers_of_ten[] = {{\n{rows}}};\n")
}

/// Ten to this power, scaled by a power of two to fill 64 bits, and rounded up.
fn leading_bits(power: i32) -> u128 {
    // The factor of two in each ten only moves the binary point.
    let fives = 5u128.pow(power.unsigned_abs());
    if power >= 0 {
        return (fives << fives.leading_zeros()).div_ceil(1 << 64);
    }
    let (mut quotient, mut remainder) = (0, 1);
    while quotient < 1 << 63 {
        quotient = quotient * 2 + remainder * 2 / fives;
        remainder = remainder * 2 % fives;
    }
    quotient + 1
}
