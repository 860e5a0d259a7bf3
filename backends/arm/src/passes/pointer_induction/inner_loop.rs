//! An innermost loop of the machine IR, and how its registers change from one iteration to the next.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::append;
use crate::mir::{AluOp, Block, Exit, Flags, Function, Op, Operand, Reg, Storage};

pub(super) struct InnerLoop {
    /// The one block that jumps in from outside.
    pub(super) preheader: Block,
    pub(super) header: Block,
    /// The one block that jumps back to the header.
    pub(super) latch: Block,
    /// The last block to do any work. The latch may be only the edge that leads back from it.
    pub(super) bottom: Block,
    /// Everything from the header to the latch, in order. Edges that leave the loop may lie among these.
    pub(super) blocks: Vec<Block>,
    /// Those that every iteration passes through, unless it leaves the loop.
    pub(super) unavoidable: FxHashSet<Block>,
    /// The additions and subtractions, by their results.
    pub(super) sums: FxHashMap<Reg, Sum>,
    defined: FxHashSet<Reg>,
}

pub(super) struct Sum {
    pub(super) block: Block,
    pub(super) op: Op,
}

impl InnerLoop {
    /// The innermost loops that access arrays, and that make no call.
    pub(super) fn all_with_arrays(function: &Function) -> Vec<InnerLoop> {
        let has_element = |block: &Block| {
            function.blocks[*block].insts.iter().any(|inst| inst.storage == Some(Storage::Element))
        };
        if !function.order.iter().any(has_element) {
            return Vec::new();
        }
        let mut positions: SecondaryMap<Block, usize> = SecondaryMap::new();
        let mut predecessors: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
        for (position, &block) in function.order.iter().enumerate() {
            positions[block] = position;
            for successor in function.blocks[block].exit.successors() {
                predecessors[successor].push(block);
            }
        }
        let is_header =
            |&block: &Block| predecessors[block].iter().any(|&from| positions[from] >= positions[block]);

        let mut loops = Vec::new();
        for header in function.order.iter().copied().filter(is_header) {
            let [preheader, latch] = predecessors[header][..] else { continue };
            let blocks = &function.order[positions[header]..=positions[latch]];
            let is_innermost = !blocks[1..].iter().any(is_header);
            let is_hot = !function.blocks[header].cold && !function.blocks[header].params.is_empty();
            if is_innermost
                && is_hot
                && blocks.iter().any(has_element)
                && !blocks.iter().any(|&block| function.blocks[block].has_call())
            {
                let bottom = match predecessors[latch][..] {
                    [above] if function.blocks[latch].insts.is_empty() => above,
                    _ => latch,
                };
                loops.push(InnerLoop::new(function, preheader, blocks, bottom));
            }
        }
        loops
    }

    fn new(function: &Function, preheader: Block, blocks: &[Block], bottom: Block) -> InnerLoop {
        let mut sums = FxHashMap::default();
        let mut defined = FxHashSet::default();
        for &block in blocks {
            defined.extend(&function.blocks[block].params);
            for inst in &function.blocks[block].insts {
                inst.op.visit_regs(&mut |&reg, role| defined.extend(role.writes().then_some(reg)));
                if let Op::Alu { op: AluOp::Add | AluOp::Sub, flags: Flags::Keep, dst, .. } = inst.op {
                    sums.insert(dst, Sum { block, op: inst.op.clone() });
                }
            }
        }
        let (header, latch) = (blocks[0], blocks[blocks.len() - 1]);
        let unavoidable = unavoidable_blocks(function, blocks);
        InnerLoop { preheader, header, latch, bottom, blocks: blocks.to_vec(), unavoidable, sums, defined }
    }

    pub(super) fn is_invariant(&self, reg: Reg) -> bool {
        !self.defined.contains(&reg)
    }

    /// The registers that one of the sums reads.
    pub(super) fn operands_of(&self, sum: Reg) -> Vec<Reg> {
        let mut operands = Vec::new();
        self.sums[&sum].op.visit_regs(&mut |&reg, role| operands.extend((!role.writes()).then_some(reg)));
        operands
    }

    /// What the preheader or the latch passes to a register, if that is a parameter of the header.
    pub(super) fn argument(&self, function: &Function, from: Block, param: Reg) -> Option<Reg> {
        let position = function.blocks[self.header].params.iter().position(|&reg| reg == param)?;
        let Exit::Jump(_, args) = &function.blocks[from].exit else { return None };
        Some(args[position])
    }

    /// Computes in the preheader what a sum of invariants and of the header's parameters is in the first iteration.
    pub(super) fn first_value(&self, function: &mut Function, reg: Reg) -> Reg {
        let Some(sum) = self.sums.get(&reg) else {
            return self.argument(function, self.preheader, reg).unwrap_or(reg);
        };
        let mut op = sum.op.clone();
        op.visit_regs_mut(&mut |operand, role| {
            if !role.writes() {
                *operand = self.first_value(function, *operand);
            }
        });
        // A counter usually starts from zero.
        if let Op::Alu { a, b: Operand::Reg(b), .. } = op
            && self.is_zero_on_entry(function, b)
        {
            return a;
        }
        append(function, self.preheader, |result| {
            op.visit_regs_mut(&mut |reg, role| *reg = if role.writes() { result } else { *reg });
            op
        })
    }

    fn is_zero_on_entry(&self, function: &Function, reg: Reg) -> bool {
        let insts = &function.blocks[self.preheader].insts;
        insts.iter().any(|inst| matches!(inst.op, Op::Constant { dst, bits: 0, .. } if dst == reg))
    }
}

/// A block cannot be avoided if no edge jumps over it.
fn unavoidable_blocks(function: &Function, blocks: &[Block]) -> FxHashSet<Block> {
    let positions: FxHashMap<Block, usize> = blocks.iter().copied().zip(0..).collect();
    let mut unavoidable = FxHashSet::default();
    let mut farthest_target = 0;
    for (position, &block) in blocks.iter().enumerate() {
        if farthest_target <= position {
            unavoidable.insert(block);
        }
        let targets = function.blocks[block].exit.successors().filter_map(|next| positions.get(&next));
        farthest_target = targets.copied().fold(farthest_target, usize::max);
    }
    unavoidable
}
