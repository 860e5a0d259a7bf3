//! Register pressure: how many virtual registers are live at once. A spill costs more than the stall that it
//! would hide, so a schedule may use only the registers that are free, or as many as the original order did.
//!
//! Only the values that a region mentions are counted, so this is an estimate. A wrong one costs only speed.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, Class, Exit, Function, Inst, Reg, RegSet};
use crate::target::TargetInfo;

const CLASSES: [Class; 3] = [Class::Int, Class::Float, Class::Vector];

/// A number of registers for each class.
type Counts = [i32; CLASSES.len()];

fn file_of(reg: Reg) -> usize {
    reg.class() as usize
}

/// What tells when each virtual register of a function dies.
pub(super) struct Lifetimes {
    values: Vec<Lifetime>,
    /// The registers that each block may fill.
    budgets: SecondaryMap<Block, Counts>,
    /// How many regions have been looked at.
    regions: u32,
}

#[derive(Clone, Copy, Default)]
struct Lifetime {
    defined_in: Option<Block>,
    uses: u32,
    /// The last region to mention it, and how many of its uses that has still to place.
    region: u32,
    uses_left: u32,
}

impl Lifetimes {
    pub(super) fn of(function: &Function, target: &TargetInfo) -> Lifetimes {
        let values = vec![Lifetime::default(); function.virtual_regs];
        let mut lifetimes = Lifetimes { values, budgets: SecondaryMap::new(), regions: 0 };
        if function.virtual_regs > 0 {
            for &block in &function.order {
                lifetimes.add_block(function, block);
                lifetimes.budgets[block] = budget(function, block, target);
            }
        }
        lifetimes
    }

    fn add_block(&mut self, function: &Function, block: Block) {
        let mut note = |reg: Reg, is_written: bool| match reg.virtual_index() {
            Some(index) if is_written => self.values[index].defined_in = Some(block),
            Some(index) => self.values[index].uses += 1,
            None => {}
        };
        let data = &function.blocks[block];
        data.params.iter().for_each(|&param| note(param, true));
        for inst in &data.insts {
            inst.op.visit_regs(&mut |&reg, role| note(reg, role.writes()));
        }
        data.exit.visit_regs(&mut |&reg, _| note(reg, false));
        if let Exit::Jump(_, args) = &data.exit {
            args.iter().for_each(|&arg| note(arg, false));
        }
    }

    /// The pressure at the start of a region.
    pub(super) fn pressure_in(&mut self, block: Block, region: &[Inst]) -> Pressure<'_> {
        // A rehearsal in the original order shows how many registers that needs.
        let mut rehearsal = self.start(block, region, Counts::default());
        region.iter().for_each(|inst| rehearsal.place(inst));
        let needed = rehearsal.peak;
        let budget = self.budgets[block];
        self.start(block, region, std::array::from_fn(|file| needed[file].max(budget[file])))
    }

    fn start(&mut self, block: Block, region: &[Inst], limit: Counts) -> Pressure<'_> {
        self.regions += 1;
        let mut live = Counts::default();
        for inst in region {
            inst.op.visit_regs(&mut |&reg, role| {
                let Some(index) = reg.virtual_index() else { return };
                let value = &mut self.values[index];
                if value.region != self.regions {
                    value.region = self.regions;
                    // A value from another block may be wanted again, the next time round a loop.
                    value.uses_left = if value.defined_in == Some(block) { value.uses } else { u32::MAX };
                    live[file_of(reg)] += i32::from(!role.writes());
                }
            });
        }
        Pressure { values: &mut self.values, live, peak: live, limit }
    }
}

/// A block that is a whole loop can have every register, since other values can be spilled outside it. Any
/// other block leaves the callee-saved ones to the values that pass through it.
fn budget(function: &Function, block: Block, target: &TargetInfo) -> Counts {
    let leads_back = |edge: Block| matches!(function.blocks[edge].exit, Exit::Jump(next, _) if next == block);
    let is_whole_loop = function.blocks[block].exit.successors().any(leads_back);
    let regs = target.caller_saved | if is_whole_loop { target.callee_saved } else { RegSet::EMPTY };
    CLASSES.map(|class| (regs | target.vectors.registers).of_class(class).len() as i32)
}

/// The pressure as a region's instructions are placed.
pub(super) struct Pressure<'a> {
    values: &'a mut [Lifetime],
    live: Counts,
    peak: Counts,
    limit: Counts,
}

impl Pressure<'_> {
    /// Whether there are registers for an instruction to come next.
    pub(super) fn allows(&self, inst: &Inst) -> bool {
        let mut growth = Counts::default();
        inst.op.visit_regs(&mut |&reg, role| match reg.virtual_index() {
            Some(_) if role.writes() => growth[file_of(reg)] += 1,
            Some(index) if self.values[index].uses_left == 1 => growth[file_of(reg)] -= 1,
            _ => {}
        });
        // One is held back, for the oldest instruction to make progress with.
        (0..growth.len()).all(|file| growth[file] <= 0 || self.live[file] + growth[file] < self.limit[file])
    }

    pub(super) fn place(&mut self, inst: &Inst) {
        inst.op.visit_regs(&mut |&reg, role| {
            let Some(index) = reg.virtual_index() else { return };
            let file = file_of(reg);
            if role.writes() {
                self.live[file] += 1;
                self.peak[file] = self.peak[file].max(self.live[file]);
            } else {
                self.values[index].uses_left -= 1;
                self.live[file] -= i32::from(self.values[index].uses_left == 0);
            }
        });
    }

    pub(super) fn was_exceeded(&self) -> bool {
        self.peak.iter().zip(self.limit).any(|(&peak, limit)| peak > limit)
    }
}
