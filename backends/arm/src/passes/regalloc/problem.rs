//! A function as `regalloc2` wants to see it: numbered blocks and instructions, each only a list of operands.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use regalloc2::{InstRange, MachineEnv, Operand, PReg, PRegSet, RegClass, VReg};

use crate::mir::{Block, BlockData, Class, Exit, Function, Inst, Op, Reg, RegSet, Role};
use crate::target::TargetInfo;

pub(super) struct Problem<'t> {
    target: &'t TargetInfo,
    /// In the function's order, by which the allocator numbers them.
    blocks: Vec<ProblemBlock>,
    insts: Vec<ProblemInst>,
    /// The operands of all the instructions, end to end.
    operands: Vec<Operand>,
    virtual_regs: usize,
    has_vectors: bool,
}

struct ProblemBlock {
    insts: InstRange,
    successors: Vec<regalloc2::Block>,
    predecessors: Vec<regalloc2::Block>,
    params: Vec<VReg>,
    /// What its jump passes.
    args: Vec<VReg>,
    cold: bool,
}

struct ProblemInst {
    operands: Range<usize>,
    clobbers: RegSet,
    flow: Flow,
}

/// Where control goes from an instruction.
#[derive(PartialEq, Eq)]
enum Flow {
    NextInstruction,
    OtherBlocks,
    OutOfFunction,
}

impl<'t> Problem<'t> {
    pub(super) fn new(function: &Function, target: &'t TargetInfo) -> Problem<'t> {
        let mut problem = Problem {
            target,
            blocks: Vec::with_capacity(function.order.len()),
            insts: Vec::new(),
            operands: Vec::new(),
            virtual_regs: function.virtual_regs,
            has_vectors: function.has_vectors,
        };
        let mut positions: SecondaryMap<Block, usize> = SecondaryMap::with_capacity(function.blocks.len());
        for (position, &block) in function.order.iter().enumerate() {
            positions[block] = position;
            problem.add_block(&function.blocks[block]);
        }
        for (from, &block) in function.order.iter().enumerate() {
            for successor in function.blocks[block].exit.successors() {
                let to = positions[successor];
                problem.blocks[from].successors.push(regalloc2::Block::new(to));
                problem.blocks[to].predecessors.push(regalloc2::Block::new(from));
            }
        }
        problem
    }

    /// The registers that can be had without saving them, given the scalar ones among them.
    pub(super) fn with_vectors(&self, caller_saved: RegSet) -> RegSet {
        let unit = &self.target.vectors;
        if self.has_vectors { (caller_saved - unit.overlaid_floats) | unit.registers } else { caller_saved }
    }

    /// How many instructions there are, counting exits.
    pub(super) fn len(&self) -> usize {
        self.insts.len()
    }

    fn add_block(&mut self, block: &BlockData) {
        let first = regalloc2::Inst::new(self.len());
        for inst in &block.insts {
            self.add_inst(inst);
        }
        self.add_exit(&block.exit);
        self.blocks.push(ProblemBlock {
            insts: InstRange::new(first, regalloc2::Inst::new(self.len())),
            successors: Vec::new(),
            predecessors: Vec::new(),
            params: vregs(&block.params),
            args: if let Exit::Jump(_, args) = &block.exit { vregs(args) } else { Vec::new() },
            cold: block.cold,
        });
    }

    fn add_inst(&mut self, inst: &Inst) {
        let start = self.operands.len();
        inst.op.visit_regs(&mut |&reg, role| self.operands.extend(operand(reg, role)));
        let mut clobbers = self.target.clobbers(&inst.op);
        // The allocator does not allow a register to be both a result and a clobber.
        if let Op::Call(call) = &inst.op {
            for result in &call.results {
                clobbers = clobbers.without(result.physical);
            }
        }
        let operands = start..self.operands.len();
        self.insts.push(ProblemInst { operands, clobbers, flow: Flow::NextInstruction });
    }

    fn add_exit(&mut self, exit: &Exit) {
        let start = self.operands.len();
        exit.visit_regs(&mut |&reg, role| self.operands.extend(operand(reg, role)));
        let operands = start..self.operands.len();
        let flow = if exit.has_successors() { Flow::OtherBlocks } else { Flow::OutOfFunction };
        self.insts.push(ProblemInst { operands, clobbers: RegSet::EMPTY, flow });
    }
}

/// What the allocator must do for one register of an instruction; nothing for a physical one.
fn operand(reg: Reg, role: Role) -> Option<Operand> {
    /// A tied use is always visited first.
    const TIED_OPERAND: usize = 0;

    let vreg = vreg(reg)?;
    Some(match role {
        Role::Use | Role::TiedUse => Operand::reg_use(vreg),
        Role::Def => Operand::reg_def(vreg),
        Role::TiedDef => Operand::reg_reuse_def(vreg, TIED_OPERAND),
        Role::PinnedUse(physical) => Operand::reg_fixed_use(vreg, preg(physical)),
        Role::PinnedDef(physical) => Operand::reg_fixed_def(vreg, preg(physical)),
    })
}

/// The registers to give out. The caller-saved ones are preferred, since they need no prologue.
pub(super) fn machine_env(caller_saved: RegSet, callee_saved: RegSet) -> MachineEnv {
    let by_class = |regs: RegSet| {
        let ints = preg_set(regs.of_class(Class::Int));
        let floats = preg_set(regs.of_class(Class::Float));
        let vectors = preg_set(regs.of_class(Class::Vector));
        [ints, floats, vectors]
    };
    MachineEnv {
        preferred_regs_by_class: by_class(caller_saved),
        non_preferred_regs_by_class: by_class(callee_saved),
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    }
}

fn reg_class(class: Class) -> RegClass {
    match class {
        Class::Int => RegClass::Int,
        Class::Float => RegClass::Float,
        Class::Vector => RegClass::Vector,
    }
}

fn from_reg_class(class: RegClass) -> Class {
    match class {
        RegClass::Int => Class::Int,
        RegClass::Float => Class::Float,
        RegClass::Vector => Class::Vector,
    }
}

fn preg(reg: Reg) -> PReg {
    PReg::new(reg.number() as usize, reg_class(reg.class()))
}

pub(super) fn from_preg(reg: PReg) -> Reg {
    Reg::physical(from_reg_class(reg.class()), reg.hw_enc() as u32)
}

fn preg_set(regs: RegSet) -> PRegSet {
    regs.iter().map(preg).fold(PRegSet::empty(), PRegSet::with)
}

fn vreg(reg: Reg) -> Option<VReg> {
    Some(VReg::new(reg.virtual_index()?, reg_class(reg.class())))
}

fn vregs(regs: &[Reg]) -> Vec<VReg> {
    regs.iter().map(|&reg| vreg(reg).expect("only virtual registers are passed between blocks")).collect()
}

impl regalloc2::Function for Problem<'_> {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn entry_block(&self) -> regalloc2::Block {
        regalloc2::Block::new(0)
    }

    fn block_insns(&self, block: regalloc2::Block) -> InstRange {
        self.blocks[block.index()].insts
    }

    fn block_succs(&self, block: regalloc2::Block) -> &[regalloc2::Block] {
        &self.blocks[block.index()].successors
    }

    fn block_preds(&self, block: regalloc2::Block) -> &[regalloc2::Block] {
        &self.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: regalloc2::Block) -> &[VReg] {
        &self.blocks[block.index()].params
    }

    fn is_block_cold(&self, block: regalloc2::Block) -> bool {
        self.blocks[block.index()].cold
    }

    fn is_ret(&self, inst: regalloc2::Inst) -> bool {
        self.insts[inst.index()].flow == Flow::OutOfFunction
    }

    fn is_branch(&self, inst: regalloc2::Inst) -> bool {
        self.insts[inst.index()].flow == Flow::OtherBlocks
    }

    fn branch_blockparams(&self, block: regalloc2::Block, _: regalloc2::Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].args
    }

    fn inst_operands(&self, inst: regalloc2::Inst) -> &[Operand] {
        &self.operands[self.insts[inst.index()].operands.clone()]
    }

    fn inst_clobbers(&self, inst: regalloc2::Inst) -> PRegSet {
        preg_set(self.insts[inst.index()].clobbers)
    }

    fn num_vregs(&self) -> usize {
        self.virtual_regs
    }

    fn spillslot_size(&self, class: RegClass) -> usize {
        let bytes = self.target.whole_register(from_reg_class(class)).bytes();
        (bytes / self.target.pointer.bytes()) as usize
    }
}
