//! A32's branches, calls, prologues and epilogues.

use object::elf;

use super::{Encoder, LR, PC, RegList, SCRATCH, SP, name, rd, rm};
use crate::buffer::Label;
use crate::isa::{Leave, Linkage, PROBE_INTERVAL};
use crate::mir::{Access, Address, CallTarget, Class, Direction, Frame, Reg, RegSet};

const BRANCH: u32 = 0x0a00_0000;
const BRANCH_AND_LINK: u32 = 0x0b00_0000;
/// The distance field of a branch that a relocation completes: it undoes the program counter's lead.
const TO_ITSELF: u32 = 0x00ff_fffe;

impl Encoder<'_, '_> {
    pub(super) fn branch(&mut self, target: Label) {
        let label = self.out.refer_to(target);
        self.put(BRANCH, "b", format_args!("{label}"));
    }

    pub(super) fn go_to(&mut self, linkage: Linkage, target: CallTarget) {
        match target {
            CallTarget::Direct(symbol) if self.out.style().far_calls => {
                self.address_of(SCRATCH, symbol);
                self.go_to(linkage, CallTarget::Indirect(SCRATCH));
            }
            CallTarget::Direct(symbol) => {
                let (opcode, mnemonic, relocation) = match linkage {
                    Linkage::Call => (BRANCH_AND_LINK, "bl", elf::R_ARM_CALL),
                    Linkage::Jump => (BRANCH, "b", elf::R_ARM_JUMP24),
                };
                let symbol = self.out.relocate(relocation, symbol);
                self.put(opcode | TO_ITSELF, mnemonic, format_args!("{symbol}"));
            }
            CallTarget::Indirect(reg) => {
                let (opcode, mnemonic) = match linkage {
                    Linkage::Call => (0x012f_ff30, "blx"),
                    Linkage::Jump => (0x012f_ff10, "bx"),
                };
                self.put(opcode | rm(reg), mnemonic, format_args!("{}", name(reg)));
            }
        }
    }

    pub(super) fn prologue(&mut self, frame: &Frame) {
        self.int_list(0x092d_0000, "push", saved(frame, Class::Int));
        self.float_range(0x0d2d_0b00, "vpush", saved(frame, Class::Float));
        for _ in 0..frame.body_bytes / PROBE_INTERVAL {
            self.add_offset(SP, SP, -PROBE_INTERVAL);
            self.transfer(Direction::Store, Access::Word, Reg::int(0), Address::Offset(SP, 0));
        }
        self.move_stack_pointer(-(frame.body_bytes % PROBE_INTERVAL));
    }

    pub(super) fn epilogue(&mut self, frame: Option<&Frame>, leave: Leave) {
        match (frame, leave) {
            (None, Leave::Return) => self.go_to(Linkage::Jump, CallTarget::Indirect(LR)),
            (None, Leave::TailCall(target)) => self.go_to(Linkage::Jump, target),
            // Popping the return address into the program counter returns.
            (Some(frame), Leave::Return) => self.take_down(frame, PC),
            (Some(frame), Leave::TailCall(target)) => {
                self.take_down(frame, LR);
                self.go_to(Linkage::Jump, target);
            }
        }
    }

    fn take_down(&mut self, frame: &Frame, return_address: Reg) {
        self.move_stack_pointer(frame.body_bytes);
        self.float_range(0x0cbd_0b00, "vpop", saved(frame, Class::Float));
        self.int_list(0x08bd_0000, "pop", saved(frame, Class::Int).without(LR).with(return_address));
    }

    fn move_stack_pointer(&mut self, bytes: i32) {
        if bytes != 0 {
            self.add_offset(SP, SP, bytes);
        }
    }

    fn int_list(&mut self, opcode: u32, mnemonic: &str, ints: RegSet) {
        let list = RegList(ints);
        self.put(opcode | list.bits(), mnemonic, format_args!("{list}"));
    }

    fn float_range(&mut self, opcode: u32, mnemonic: &str, floats: RegSet) {
        let Some(first) = floats.first() else { return };
        let words = 2 * floats.len();
        let bits = opcode | rd(first) | words;
        let first = first.number();
        match floats.len() {
            1 => self.put(bits, mnemonic, format_args!("{{d{first}}}")),
            count => self.put(bits, mnemonic, format_args!("{{d{first}-d{}}}", first + count - 1)),
        }
    }
}

fn saved(frame: &Frame, class: Class) -> RegSet {
    frame.saved.iter().copied().collect::<RegSet>().of_class(class)
}
