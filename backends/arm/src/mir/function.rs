//! Machine functions: their basic blocks and their frames.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::{Call, Class, Inst, Op, Pinned, Reg, RegSet, Test};

/// A basic block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Block(u32);
entity_impl!(Block, "b");

impl Block {
    pub(crate) const ENTRY: Block = Block(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub(crate) blocks: PrimaryMap<Block, BlockData>,
    /// The blocks that can be reached, in the order of their code. Until `block-layout`, only an edge
    /// that goes round a loop leads backwards.
    pub(crate) order: Vec<Block>,
    /// How many virtual registers there are; none once they have been allocated.
    pub(crate) virtual_regs: usize,
    /// Whether any loop has been vectorised.
    pub(crate) has_vectors: bool,
    /// How many null checks selection left to accesses.
    pub(crate) implicit_null_checks: usize,
    /// The sizes of the frame's areas.
    pub(crate) outgoing_bytes: i32,
    pub(crate) spill_bytes: i32,
    pub(crate) local_bytes: i32,
    /// The registers that it overwrites and its caller expects back. `shrink-wrap` finds them.
    pub(crate) must_save: RegSet,
    /// Present from `frame-layout` on, if any block needs one.
    pub(crate) frame: Option<Frame>,
}

/// The shape of a stack frame.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// The saved registers, lowest address first.
    pub(crate) saved: Vec<Reg>,
    pub(crate) saved_bytes: i32,
    /// The size of everything below them.
    pub(crate) body_bytes: i32,
}

impl Frame {
    pub(crate) fn bytes(&self) -> i32 {
        self.saved_bytes + self.body_bytes
    }
}

/// Whether the prologue has run, at some point of a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum FrameState {
    #[default]
    Absent,
    Built,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BlockData {
    /// Register allocation turns these, and a jump's arguments, into moves.
    pub(crate) params: Vec<Reg>,
    pub(crate) insts: Vec<Inst>,
    pub(crate) exit: Exit,
    pub(crate) exit_line: u32,
    /// A guess at how often it runs for each call of the function.
    pub(crate) frequency: f32,
    /// Whether the allocator should prefer to spill here.
    pub(crate) cold: bool,
    /// The frame's state when the block ends.
    pub(crate) frame: FrameState,
}

impl BlockData {
    pub(crate) fn has_frame(&self) -> bool {
        self.frame == FrameState::Built
    }

    pub(crate) fn has_call(&self) -> bool {
        self.insts.iter().any(|inst| matches!(inst.op, Op::Call(_)))
    }

    /// The frame's state when the block begins.
    pub(crate) fn frame_on_entry(&self) -> FrameState {
        let has_prologue = self.insts.iter().any(|inst| matches!(inst.op, Op::Prologue));
        if has_prologue { FrameState::Absent } else { self.frame }
    }
}

/// How a block ends: its terminator.
#[derive(Clone, Debug, Default)]
pub(crate) enum Exit {
    /// Goes to a block, with an argument for each of its parameters.
    Jump(Block, Vec<Reg>),
    Branch(Branch),
    /// Returns the parts of the result.
    Return(Vec<Pinned>),
    /// Takes down the frame, then jumps to a function.
    TailCall(Box<Call>),
    #[default]
    Unreachable,
}

/// A conditional branch. It passes no arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) test: Test,
    pub(crate) if_true: Block,
    pub(crate) if_false: Block,
    /// A guess at the probability that the test holds.
    pub(crate) probability: f32,
}

impl Branch {
    /// The same branch, with the opposite test.
    pub(crate) fn inverted(self) -> Branch {
        Branch {
            test: self.test.inverted(),
            if_true: self.if_false,
            if_false: self.if_true,
            probability: 1.0 - self.probability,
        }
    }
}

impl Exit {
    /// A jump with no arguments, as all are after register allocation.
    pub(crate) fn jump(target: Block) -> Exit {
        Exit::Jump(target, Vec::new())
    }

    pub(crate) fn successors(&self) -> impl Iterator<Item = Block> + use<> {
        let (first, second) = match *self {
            Exit::Jump(target, _) => (Some(target), None),
            Exit::Branch(branch) => (Some(branch.if_true), Some(branch.if_false)),
            Exit::Return(_) | Exit::TailCall(_) | Exit::Unreachable => (None, None),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn successors_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (first, second) = match self {
            Exit::Jump(target, _) => (Some(target), None),
            Exit::Branch(branch) => (Some(&mut branch.if_true), Some(&mut branch.if_false)),
            Exit::Return(_) | Exit::TailCall(_) | Exit::Unreachable => (None, None),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn has_successors(&self) -> bool {
        self.successors().next().is_some()
    }

    pub(crate) fn reads_flags(&self) -> bool {
        matches!(self, Exit::Branch(branch) if branch.test.reads_flags())
    }
}

impl Function {
    pub(crate) fn new_reg(&mut self, class: Class) -> Reg {
        let reg = Reg::new_virtual(class, self.virtual_regs);
        self.virtual_regs += 1;
        reg
    }

    /// Every instruction that can be reached, in order.
    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.order.iter().flat_map(|&block| &self.blocks[block].insts)
    }

    /// How many edges lead into each block. The caller counts as one into the entry.
    pub(crate) fn predecessor_counts(&self) -> SecondaryMap<Block, u32> {
        let mut counts = SecondaryMap::with_capacity(self.blocks.len());
        counts[Block::ENTRY] = 1;
        for &block in &self.order {
            for successor in self.blocks[block].exit.successors() {
                counts[successor] += 1;
            }
        }
        counts
    }

    /// Replaces a block's jump with a copy of the block that it jumps to.
    pub(crate) fn append_jump_target(&mut self, block: Block) {
        let Exit::Jump(target, _) = self.blocks[block].exit else { unreachable!("{block} ends in a jump") };
        let copy = self.blocks[target].clone();
        debug_assert!(copy.params.is_empty(), "registers have been allocated");
        let data = &mut self.blocks[block];
        data.insts.extend(copy.insts);
        data.exit = copy.exit;
        data.exit_line = copy.exit_line;
        data.frame = copy.frame;
    }

    /// Takes the blocks that cannot be reached out of the order.
    pub(crate) fn remove_unreachable_blocks(&mut self) {
        let mut reached: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(self.blocks.len());
        let mut worklist = vec![Block::ENTRY];
        while let Some(block) = worklist.pop() {
            if !reached[block] {
                reached[block] = true;
                worklist.extend(self.blocks[block].exit.successors());
            }
        }
        self.order.retain(|&block| reached[block]);
    }
}
