//! Machine blocks and functions.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};

use super::{Call, Cc, Class, Inst, Reg, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Block(u32);
entity_impl!(Block);

impl Block {
    pub(crate) const ENTRY: Block = Block(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub(crate) blocks: PrimaryMap<Block, BlockData>,
    /// The blocks that can be reached, in the order of their code.
    pub(crate) order: Vec<Block>,
    pub(crate) virtual_regs: usize,
    /// How many null checks selection left to accesses.
    pub(crate) implicit_null_checks: usize,
    /// The sizes of the frame's areas.
    pub(crate) outgoing_bytes: i32,
    pub(crate) spill_bytes: i32,
    pub(crate) local_bytes: i32,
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
    pub(crate) cold: bool,
    /// Whether the frame exists when the block ends.
    pub(crate) framed: bool,
}

/// How a block ends.
#[derive(Clone, Debug, Default)]
pub(crate) enum Exit {
    Jump(Block, Vec<Reg>),
    /// Goes to the first block if the test holds, which it is guessed to with the given probability.
    Branch(Test, [Block; 2], f32),
    /// Returns each part of the result in its physical register.
    Return(Vec<(Reg, Reg)>),
    /// Leaves the frame, then jumps to a function.
    TailCall(Box<Call>),
    #[default]
    Unreachable,
}

/// What a conditional branch can test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Test {
    Flags(Cc),
    /// AArch64's `cbz`, or `cbnz` if `set`.
    Zero {
        width: Width,
        reg: Reg,
        set: bool,
    },
    /// AArch64's `tbz`, or `tbnz` if `set`.
    Bit {
        reg: Reg,
        bit: u32,
        set: bool,
    },
}

impl Test {
    pub(crate) fn inverted(self) -> Test {
        match self {
            Test::Flags(cc) => Test::Flags(cc.inverted()),
            Test::Zero { width, reg, set } => Test::Zero { width, reg, set: !set },
            Test::Bit { reg, bit, set } => Test::Bit { reg, bit, set: !set },
        }
    }
}

impl Exit {
    pub(crate) fn successors(&self) -> &[Block] {
        match self {
            Exit::Jump(target, _) => std::slice::from_ref(target),
            Exit::Branch(_, targets, _) => targets,
            _ => &[],
        }
    }

    pub(crate) fn successors_mut(&mut self) -> &mut [Block] {
        match self {
            Exit::Jump(target, _) => std::slice::from_mut(target),
            Exit::Branch(_, targets, _) => targets,
            _ => &mut [],
        }
    }

    pub(crate) fn reads_flags(&self) -> bool {
        matches!(self, Exit::Branch(Test::Flags(_), ..))
    }
}

impl Function {
    pub(crate) fn new_reg(&mut self, class: Class) -> Reg {
        self.virtual_regs += 1;
        Reg::virtual_numbered(class, self.virtual_regs - 1)
    }

    /// How many edges lead into each block. The caller counts as one into the entry.
    pub(crate) fn incoming_counts(&self) -> SecondaryMap<Block, u32> {
        let mut counts = SecondaryMap::with_capacity(self.blocks.len());
        counts[Block::ENTRY] = 1;
        for &block in &self.order {
            self.blocks[block].exit.successors().iter().for_each(|&target| counts[target] += 1);
        }
        counts
    }

    /// Takes the blocks that cannot be reached out of the order.
    pub(crate) fn drop_unreachable(&mut self) {
        let mut reached = vec![false; self.blocks.len()];
        let mut work = vec![Block::ENTRY];
        while let Some(block) = work.pop() {
            if !std::mem::replace(&mut reached[block.index()], true) {
                work.extend(self.blocks[block].exit.successors());
            }
        }
        self.order.retain(|block| reached[block.index()]);
    }
}
