//! Where arguments go: the AAPCS with hardware floats, and AAPCS64.

use polyc_ir::Type;

use crate::isa::Facts;
use crate::mir::Reg;

/// Where one argument is passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Location {
    /// In this register; the high half of an `i64` on ARMv7 is in the next.
    Reg(Reg),
    /// In the odd-numbered single that is the top half of this ARMv7 register.
    HighSingle(Reg),
    /// At this offset from the caller's stack pointer.
    Stack(i32),
}

/// Hands out locations to the arguments of one call, in order.
pub(super) struct Convention {
    facts: &'static Facts,
    ints_taken: u32,
    /// One bit for each half of the eight float registers.
    singles_taken: u16,
    pub(super) stack_bytes: i32,
}

impl Convention {
    pub(super) fn new(facts: &'static Facts) -> Convention {
        Convention { facts, ints_taken: 0, singles_taken: 0, stack_bytes: 0 }
    }

    pub(super) fn next(&mut self, ty: Type) -> Location {
        let wide = self.facts.is_64_bit() || matches!(ty, Type::I64 | Type::F64);
        let register = if ty.is_float() { self.next_float(wide) } else { self.next_int(wide) };
        register.unwrap_or_else(|| {
            let size = if wide { 8 } else { 4 };
            let offset = (self.stack_bytes + size - 1) / size * size;
            self.stack_bytes = offset + size;
            Location::Stack(offset)
        })
    }

    /// A pair starts at an even register.
    fn next_int(&mut self, wide: bool) -> Option<Location> {
        let count = if wide && !self.facts.is_64_bit() { 2 } else { 1 };
        let first = self.ints_taken.next_multiple_of(count);
        self.ints_taken = first + count;
        (self.ints_taken <= self.facts.argument_regs).then(|| Location::Reg(Reg::int(first)))
    }

    /// A single fills the gap that an earlier double left, until a float has gone to the stack.
    fn next_float(&mut self, wide: bool) -> Option<Location> {
        let (step, mask) = if wide { (2, 0b11) } else { (1, 0b1) };
        let free = (0..16).step_by(step).find(|single| self.singles_taken & mask << single == 0);
        self.singles_taken |= free.map_or(u16::MAX, |single| mask << single);
        let place = if free? % 2 == 0 { Location::Reg } else { Location::HighSingle };
        Some(place(Reg::float(free? / 2)))
    }
}

#[cfg(test)]
mod tests {
    use super::Location::{HighSingle, Reg as In, Stack};
    use super::*;
    use crate::isa::{Aarch64, Armv7, Isa};

    fn locations(isa: &dyn Isa, types: &[Type]) -> Vec<Location> {
        let mut convention = Convention::new(isa.facts());
        types.iter().map(|&ty| convention.next(ty)).collect()
    }

    #[test]
    fn armv7_aligns_pairs_and_does_not_go_back_for_a_skipped_register() {
        let found = locations(&Armv7, &[Type::I32, Type::I64, Type::I32, Type::I64]);
        assert_eq!(found, [In(Reg::int(0)), In(Reg::int(2)), Stack(0), Stack(8)]);
        let found = locations(&Armv7, &[Type::I32, Type::I32, Type::I32, Type::I64, Type::I32]);
        assert_eq!(found[3..], [Stack(0), Stack(8)]);
    }

    #[test]
    fn armv7_back_fills_singles_until_a_float_is_on_the_stack() {
        let found = locations(&Armv7, &[Type::F32, Type::F64, Type::F32]);
        assert_eq!(found, [In(Reg::float(0)), In(Reg::float(1)), HighSingle(Reg::float(0))]);
        let types = [&[Type::F32][..], &[Type::F64; 8], &[Type::F32]].concat();
        assert_eq!(locations(&Armv7, &types)[7..], [In(Reg::float(7)), Stack(0), Stack(8)]);
    }

    #[test]
    fn aarch64_gives_every_argument_a_whole_register_or_eight_bytes() {
        let types = [&[Type::Bool; 9][..], &[Type::F32; 9]].concat();
        let found = locations(&Aarch64, &types);
        assert_eq!(found[7..11], [In(Reg::int(7)), Stack(0), In(Reg::float(0)), In(Reg::float(1))]);
        assert_eq!(found[17], Stack(8));
    }
}
