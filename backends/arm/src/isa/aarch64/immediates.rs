//! The numbers that an A64 instruction can hold. Each function gives the bits for one, or none if it does not fit.

use crate::mir::Width;

/// For an addition: twelve bits, perhaps shifted left by twelve.
pub(super) fn arithmetic_immediate(value: i64) -> Option<u32> {
    const SHIFTED: u32 = 1 << 12;
    match value {
        0..0x1000 => Some(value as u32),
        0x1000..0x100_0000 if value & 0xfff == 0 => Some(SHIFTED | value as u32 >> 12),
        _ => None,
    }
}

/// For a logical operation: one run of ones, rotated within an element that repeats to fill the register.
/// `0x0ff0_0ff0` is eight ones in an element of sixteen bits.
pub(super) fn logical_immediate(width: Width, value: i64) -> Option<u32> {
    let value = match width {
        Width::W32 => width.unsigned(value) << 32 | width.unsigned(value),
        Width::W64 => width.unsigned(value),
    };
    if value == 0 || value == u64::MAX {
        return None;
    }
    let element = [2, 4, 8, 16, 32, 64].into_iter().find(|&bits| value.rotate_left(bits) == value)?;

    // A run starts at a one that has a zero below it.
    let run_starts = value & !value.rotate_left(1);
    let start = run_starts.trailing_zeros();
    let ones = value.rotate_right(start).trailing_ones();
    let has_one_run = ones * (64 / element) == value.count_ones();
    if !has_one_run {
        return None;
    }

    let rotation = (element - start) % element;
    // Six bits hold both sizes: ones down to a zero at the element's own bit, and below that the run's length.
    let sizes = (!(2 * element - 1) | (ones - 1)) & 0x3f;
    Some(u32::from(element == 64) << 12 | rotation << 6 | sizes)
}

/// For `movz` and `movn`: one halfword, with zeros all round it.
pub(super) fn wide_immediate(value: u64) -> Option<u32> {
    let position = if value == 0 { 0 } else { value.trailing_zeros() / 16 };
    let halfword = u16::try_from(value >> (16 * position)).ok()?;
    Some(position << 16 | u32::from(halfword))
}
