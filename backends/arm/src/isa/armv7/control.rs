//! A32's branches, calls, prologues and epilogues.

use object::elf;

use super::{Encoder, LR, PC, SCRATCH, SP, list, r};
use crate::frame::Frame;
use crate::isa::{Departure, probed_steps};
use crate::mir::{Access, Address, CallTarget, Class, Reg, RegSet};
use crate::output::Label;

/// The distance field of a branch that a relocation completes: it undoes the program counter's lead.
const TO_ITSELF: u32 = 0x00ff_fffe;

impl Encoder<'_, '_> {
    pub(super) fn branch(&mut self, target: Label) {
        let name = self.out.refer_to(target);
        self.put(0x0a00_0000, "b", "", format_args!("{name}"));
    }

    pub(super) fn call(&mut self, target: CallTarget) {
        self.go_to(true, target);
    }

    fn go_to(&mut self, link: bool, target: CallTarget) {
        match target {
            CallTarget::Direct(symbol) if self.out.far_calls() => {
                self.address_of(SCRATCH, symbol);
                self.go_to(link, CallTarget::Indirect(SCRATCH));
            }
            CallTarget::Direct(symbol) => {
                self.out.relocate(if link { elf::R_ARM_CALL } else { elf::R_ARM_JUMP24 }, symbol);
                let (name, bits) = (self.out.name(symbol), 0x0a00_0000 | u32::from(link) << 24 | TO_ITSELF);
                self.put(bits, if link { "bl" } else { "b" }, "", format_args!("{name}"));
            }
            CallTarget::Indirect(reg) => {
                let bits = 0x012f_ff10 | u32::from(link) << 5 | reg.number();
                self.put(bits, if link { "blx" } else { "bx" }, "", format_args!("{}", r(reg)));
            }
        }
    }

    pub(super) fn prologue(&mut self, frame: &Frame) {
        let saved: RegSet = frame.saved.iter().copied().collect();
        let (text, bits) = list(saved.of_class(Class::Int));
        self.put(0x092d_0000 | bits, "push", "", format_args!("{text}"));
        self.float_range(0x0d2d_0b00, "vpush", saved);
        for (bytes, touch) in probed_steps(frame.body_bytes) {
            self.add_offset(SP, SP, -bytes);
            if touch {
                self.transfer(false, Access::Word, Reg::int(0), Address::Offset(SP, 0));
            }
        }
    }

    pub(super) fn depart(&mut self, frame: Option<&Frame>, how: Departure) {
        if let Some(frame) = frame {
            let saved: RegSet = frame.saved.iter().copied().collect();
            if frame.body_bytes != 0 {
                self.add_offset(SP, SP, frame.body_bytes);
            }
            self.float_range(0x0cbd_0b00, "vpop", saved);
            // Popping the return address into the program counter returns.
            let last = if matches!(how, Departure::Return) { PC } else { LR };
            let (text, bits) = list(saved.of_class(Class::Int).without(LR).with(last));
            self.put(0x08bd_0000 | bits, "pop", "", format_args!("{text}"));
        }
        match how {
            Departure::Return if frame.is_some() => {}
            Departure::Return => self.go_to(false, CallTarget::Indirect(LR)),
            Departure::TailCall(target) => self.go_to(false, target),
        }
    }

    fn float_range(&mut self, opcode: u32, mnemonic: &str, saved: RegSet) {
        let floats = saved.of_class(Class::Float);
        let Some(first) = floats.iter().next().map(Reg::number) else { return };
        let bits = opcode | first << 12 | (2 * floats.len());
        match floats.len() {
            1 => self.put(bits, mnemonic, "", format_args!("{{d{first}}}")),
            count => self.put(bits, mnemonic, "", format_args!("{{d{first}-d{}}}", first + count - 1)),
        }
    }
}
