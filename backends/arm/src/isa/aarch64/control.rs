//! A64's branches, calls, prologues and epilogues.

use object::elf;

use super::memory::Writeback;
use super::{Encoder, SCRATCH, SP, ZERO, name, pointer, size};
use crate::frame::Frame;
use crate::isa::{Departure, probed_steps};
use crate::mir::{Access, Address, CallTarget, Cc, Reg, Test, Width};
use crate::output::Label;

impl Encoder<'_, '_> {
    pub(super) fn branch(&mut self, test: Test, target: Label) {
        let label = self.out.refer_to(target);
        match test {
            Test::Flags(Cc::Always) => self.put(0x1400_0000, "b", format_args!("{label}")),
            Test::Flags(cc) => {
                self.out.instruction(
                    0x5400_0000 | cc as u32,
                    format_args!("b.{cc}"),
                    format_args!("{label}"),
                );
            }
            Test::Zero { width, reg, set } => {
                let bits = size(width) | 0x3400_0000 | u32::from(set) << 24 | reg.number();
                self.put(
                    bits,
                    if set { "cbnz" } else { "cbz" },
                    format_args!("{}, {label}", name(width, reg)),
                );
            }
            Test::Bit { reg, bit, set } => {
                let width = if bit < 32 { Width::W32 } else { Width::W64 };
                let bits = size(width) | 0x3600_0000 | u32::from(set) << 24 | (bit % 32) << 19 | reg.number();
                let operands = format_args!("{}, #{bit}, {label}", name(width, reg));
                self.put(bits, if set { "tbnz" } else { "tbz" }, operands);
            }
        }
    }

    pub(super) fn go_to(&mut self, link: bool, target: CallTarget) {
        match target {
            CallTarget::Direct(symbol) if self.out.far_calls() => {
                self.address_of(SCRATCH, symbol);
                self.go_to(link, CallTarget::Indirect(SCRATCH));
            }
            CallTarget::Direct(symbol) => {
                self.out.relocate(if link { elf::R_AARCH64_CALL26 } else { elf::R_AARCH64_JUMP26 }, symbol);
                let (name, bits) = (self.out.name(symbol), 0x1400_0000 | u32::from(link) << 31);
                self.put(bits, if link { "bl" } else { "b" }, format_args!("{name}"));
            }
            CallTarget::Indirect(reg) => {
                let bits = 0xd61f_0000 | u32::from(link) << 21 | reg.number() << 5;
                self.put(bits, if link { "blr" } else { "br" }, format_args!("{}", pointer(reg)));
            }
        }
    }

    pub(super) fn prologue(&mut self, frame: &Frame) {
        for (offset, regs) in save_groups(frame) {
            let at = if offset == 0 {
                (SP, -frame.saved_bytes, Writeback::Before)
            } else {
                (SP, offset, Writeback::Never)
            };
            self.transfer_group(false, regs, at);
        }
        for (bytes, touch) in probed_steps(frame.body_bytes) {
            self.add_offset(SP, SP, -bytes);
            if touch {
                self.transfer(false, Access::Double, ZERO, Address::Offset(SP, 0));
            }
        }
    }

    pub(super) fn depart(&mut self, frame: Option<&Frame>, how: Departure) {
        if let Some(frame) = frame {
            if frame.body_bytes != 0 {
                self.add_offset(SP, SP, frame.body_bytes);
            }
            for (offset, regs) in save_groups(frame).into_iter().rev() {
                let at = if offset == 0 {
                    (SP, frame.saved_bytes, Writeback::After)
                } else {
                    (SP, offset, Writeback::Never)
                };
                self.transfer_group(true, regs, at);
            }
        }
        match how {
            Departure::Return => self.put(0xd65f_03c0, "ret", format_args!("")),
            Departure::TailCall(target) => self.go_to(false, target),
        }
    }

    fn transfer_group(&mut self, load: bool, regs: &[Reg], at: (Reg, i32, Writeback)) {
        match *regs {
            [first, second] => self.transfer_pair(load, Access::Double, [first, second], at),
            _ => self.transfer_unscaled(load, Access::Double, regs[0], at),
        }
    }
}

/// The saved registers in ones and twos of a class, each with its offset. The first also moves the
/// stack pointer.
fn save_groups(frame: &Frame) -> Vec<(i32, &[Reg])> {
    let groups = frame.saved.chunk_by(|a, b| a.class() == b.class()).flat_map(|class| class.chunks(2));
    let place =
        |offset: &mut i32, group: &'_ [Reg]| std::mem::replace(offset, *offset + 8 * group.len() as i32);
    groups.scan(0, |offset, group| Some((place(offset, group), group))).collect()
}
