//! A64's branches, calls, prologues and epilogues.

use std::fmt::Display;

use object::elf;

use super::memory::{Based, Writeback};
use super::{Encoder, SCRATCH, SP, ZERO, name, pointer, rd, rn, size};
use crate::buffer::{INSTRUCTION_BYTES, Label};
use crate::isa::{Leave, Linkage, PROBE_INTERVAL, signed_field};
use crate::mir::{Access, Address, CallTarget, Cc, Direction, Frame, Reg, Test, Width};

const JUMP: u32 = 0x1400_0000;
const BRANCH_AND_LINK: u32 = 0x9400_0000;
const BRANCH_ON_FLAGS: u32 = 0x5400_0000;
const BRANCH_ON_ZERO: u32 = 0x3400_0000;
const BRANCH_ON_BIT: u32 = 0x3600_0000;
/// Turns a test for zero into its opposite.
const NOT_ZERO: u32 = 1 << 24;
/// The bits that tell the four kinds of branch apart.
const KIND_MASK: u32 = 0x7e00_0000;

/// The more bits a branch spends on its test, the fewer it has for its distance.
pub(super) fn patch_branch(branch: u32, distance: i64) -> Option<u32> {
    let instructions = distance / i64::from(INSTRUCTION_BYTES);
    let field = match branch & KIND_MASK {
        JUMP => signed_field(instructions, 26)?,
        BRANCH_ON_FLAGS | BRANCH_ON_ZERO => signed_field(instructions, 19)? << 5,
        BRANCH_ON_BIT => signed_field(instructions, 14)? << 5,
        _ => unreachable!("{branch:#x} is not a branch"),
    };
    Some(branch | field)
}

impl Encoder<'_, '_> {
    pub(super) fn branch(&mut self, test: Test, target: Label) {
        let label = self.out.refer_to(target);
        match test {
            Test::Flags(Cc::Always) => self.put(JUMP, "b", format_args!("{label}")),
            Test::Flags(cc) => {
                self.put(BRANCH_ON_FLAGS | cc as u32, format_args!("b.{cc}"), format_args!("{label}"))
            }
            Test::Zero(width, reg) => self.test_register(BRANCH_ON_ZERO, "cbz", width, reg, label),
            Test::NotZero(width, reg) => {
                self.test_register(BRANCH_ON_ZERO | NOT_ZERO, "cbnz", width, reg, label)
            }
            Test::BitClear(reg, bit) => self.test_bit(BRANCH_ON_BIT, "tbz", reg, bit, label),
            Test::BitSet(reg, bit) => self.test_bit(BRANCH_ON_BIT | NOT_ZERO, "tbnz", reg, bit, label),
        }
    }

    fn test_register(&mut self, opcode: u32, mnemonic: &str, width: Width, reg: Reg, label: impl Display) {
        self.put(opcode | size(width) | rd(reg), mnemonic, format_args!("{}, {label}", name(width, reg)));
    }

    fn test_bit(&mut self, opcode: u32, mnemonic: &str, reg: Reg, bit: u32, label: impl Display) {
        // The size is the top bit of the bit's number.
        let width = if bit < 32 { Width::W32 } else { Width::W64 };
        let bits = opcode | size(width) | (bit % 32) << 19 | rd(reg);
        self.put(bits, mnemonic, format_args!("{}, #{bit}, {label}", name(width, reg)));
    }

    pub(super) fn go_to(&mut self, linkage: Linkage, target: CallTarget) {
        match target {
            CallTarget::Direct(symbol) if self.out.style().far_calls => {
                self.address_of(SCRATCH, symbol);
                self.go_to(linkage, CallTarget::Indirect(SCRATCH));
            }
            CallTarget::Direct(symbol) => {
                let (opcode, mnemonic, relocation) = match linkage {
                    Linkage::Call => (BRANCH_AND_LINK, "bl", elf::R_AARCH64_CALL26),
                    Linkage::Jump => (JUMP, "b", elf::R_AARCH64_JUMP26),
                };
                let symbol = self.out.relocate(relocation, symbol);
                self.put(opcode, mnemonic, format_args!("{symbol}"));
            }
            CallTarget::Indirect(reg) => {
                let (opcode, mnemonic) = match linkage {
                    Linkage::Call => (0xd63f_0000, "blr"),
                    Linkage::Jump => (0xd61f_0000, "br"),
                };
                self.put(opcode | rn(reg), mnemonic, format_args!("{}", pointer(reg)));
            }
        }
    }

    pub(super) fn prologue(&mut self, frame: &Frame) {
        // The first store also makes room for them all.
        let push = Based { base: SP, offset: -frame.saved_bytes, writeback: Writeback::Before };
        for SaveGroup { regs, offset } in save_groups(frame) {
            let address = if offset == 0 { push } else { Based::offset(SP, offset) };
            self.transfer_group(Direction::Store, regs, address);
        }
        for _ in 0..frame.body_bytes / PROBE_INTERVAL {
            self.add_offset(SP, SP, -PROBE_INTERVAL);
            self.transfer(Direction::Store, Access::Double, ZERO, Address::Offset(SP, 0));
        }
        self.move_stack_pointer(-(frame.body_bytes % PROBE_INTERVAL));
    }

    pub(super) fn epilogue(&mut self, frame: Option<&Frame>, leave: Leave) {
        if let Some(frame) = frame {
            self.move_stack_pointer(frame.body_bytes);
            let pop = Based { base: SP, offset: frame.saved_bytes, writeback: Writeback::After };
            for SaveGroup { regs, offset } in save_groups(frame).into_iter().rev() {
                let address = if offset == 0 { pop } else { Based::offset(SP, offset) };
                self.transfer_group(Direction::Load, regs, address);
            }
        }
        match leave {
            Leave::Return => self.put(0xd65f_03c0, "ret", format_args!("")),
            Leave::TailCall(target) => self.go_to(Linkage::Jump, target),
        }
    }

    fn move_stack_pointer(&mut self, bytes: i32) {
        if bytes != 0 {
            self.add_offset(SP, SP, bytes);
        }
    }

    fn transfer_group(&mut self, direction: Direction, regs: &[Reg], address: Based) {
        match *regs {
            [only] => self.transfer_unscaled(direction, Access::Double, only, address),
            [first, second] => self.transfer_pair(direction, Access::Double, [first, second], address),
            _ => unreachable!("registers are saved in ones and twos"),
        }
    }
}

/// The one or two registers, of one class, that one instruction saves.
struct SaveGroup<'f> {
    regs: &'f [Reg],
    offset: i32,
}

fn save_groups(frame: &Frame) -> Vec<SaveGroup<'_>> {
    let mut groups = Vec::new();
    let mut offset = 0;
    for of_one_class in frame.saved.chunk_by(|a, b| a.class() == b.class()) {
        for regs in of_one_class.chunks(2) {
            groups.push(SaveGroup { regs, offset });
            offset += regs.len() as i32 * Access::Double.bytes();
        }
    }
    groups
}
