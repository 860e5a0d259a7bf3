//! The calling convention: where arguments go under the AAPCS with hardware floats, and under AAPCS64.
//!
//! Integers and floats take registers from their own files until those run out, and then go on the stack.

use polyc_ir::Type;

use super::class_of;
use crate::mir::{Class, Reg};
use crate::target::TargetInfo;

/// Both conventions pass floats in eight registers, each of which has room for two singles.
const FLOAT_HALVES: u32 = 16;

/// Where one argument is passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Location {
    /// In this register. The high half of a pair is in the next.
    Reg(Reg),
    /// In the top half of this float register.
    HighSingle(Reg),
    /// At this offset from the caller's stack pointer.
    Stack(i32),
}

impl Location {
    pub(super) fn is_register(self) -> bool {
        !matches!(self, Location::Stack(_))
    }
}

/// Hands out locations to the arguments of one call, in order.
pub(super) struct Convention {
    target: &'static TargetInfo,
    ints_taken: u32,
    /// One bit for each half of a float register.
    halves_taken: u16,
    stack_bytes: u32,
}

impl Convention {
    pub(super) fn new(target: &'static TargetInfo) -> Convention {
        Convention { target, ints_taken: 0, halves_taken: 0, stack_bytes: 0 }
    }

    /// The room that the arguments so far take on the stack.
    pub(super) fn stack_bytes(&self) -> i32 {
        self.stack_bytes as i32
    }

    pub(super) fn next(&mut self, ty: Type) -> Location {
        let word_bytes = self.target.pointer.bytes() as u32;
        // Nothing takes less than a word.
        let bytes = match ty {
            Type::I64 | Type::F64 => 8,
            Type::Bool | Type::I32 | Type::F32 => word_bytes,
            Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => word_bytes,
            Type::Void => unreachable!("no argument is nothing"),
        };
        let register = match class_of(ty) {
            Class::Vector => unreachable!("the IR has no vectors to pass"),
            Class::Int => self.take_int_registers(bytes / word_bytes),
            Class::Float if ty == Type::F32 && self.target.has.packed_singles => self.take_float_halves(1),
            Class::Float => self.take_float_halves(2),
        };
        register.unwrap_or_else(|| self.take_stack(bytes))
    }

    /// A pair starts at an even register, and one that it skips is lost.
    fn take_int_registers(&mut self, count: u32) -> Option<Location> {
        let first = self.ints_taken.next_multiple_of(count);
        self.ints_taken = first + count;
        if self.ints_taken <= self.target.argument_regs { Some(Location::Reg(Reg::int(first))) } else { None }
    }

    /// A single fills the gap that an earlier double left (*back-filling*), until a float has gone to the stack.
    fn take_float_halves(&mut self, count: u32) -> Option<Location> {
        for first in (0..FLOAT_HALVES).step_by(count as usize) {
            let wanted = ((1 << count) - 1) << first;
            if self.halves_taken & wanted == 0 {
                self.halves_taken |= wanted;
                let reg = Reg::float(first / 2);
                return Some(if first % 2 == 0 { Location::Reg(reg) } else { Location::HighSingle(reg) });
            }
        }
        self.halves_taken = u16::MAX;
        None
    }

    fn take_stack(&mut self, bytes: u32) -> Location {
        let offset = self.stack_bytes.next_multiple_of(bytes);
        self.stack_bytes = offset + bytes;
        Location::Stack(offset as i32)
    }
}

#[cfg(test)]
mod tests {
    use super::Location::{HighSingle, Reg as In, Stack};
    use super::*;
    use crate::isa::{Aarch64, Armv7, Isa};

    fn locations(isa: &dyn Isa, types: &[Type]) -> Vec<Location> {
        let mut convention = Convention::new(isa.info());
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
