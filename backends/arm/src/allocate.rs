//! Register allocation, by `regalloc2`. Debug builds prove each allocation with its checker.

use cranelift_entity::SecondaryMap;
use regalloc2::{
    Allocation, Edit, InstOrEdit, InstRange, MachineEnv, Operand, PReg, PRegSet, RegClass, RegallocOptions,
    VReg,
};

use crate::isa::{Facts, NEAR_OFFSET};
use crate::mir::{Address, Area, Block, Class, Exit, Function, Inst, Op, Reg, RegSet, Role};

/// The checker's time grows with the square of a function's length.
const LONGEST_CHECKED: usize = 2_000;

/// Rewrites a function to use physical registers, with the moves, spills and reloads that needs.
pub(crate) fn allocate(function: &mut Function, facts: &Facts, context: &mut regalloc2::Ctx) {
    let problem = Problem::new(function, facts);
    let options = RegallocOptions { validate_ssa: cfg!(debug_assertions), ..RegallocOptions::default() };
    let mut solve = |caller_saved: RegSet| {
        let machine = machine(facts, caller_saved);
        let solution = regalloc2::run_with_ctx(&problem, &machine, &options, context);
        let slots = solution.expect("selection gives the allocator well-formed code").num_spillslots;
        (machine, slots as i32 * facts.pointer.bytes())
    };
    // Only ARMv7 is short enough of registers to want the scratch register, if it turns out to be free.
    let room = if facts.is_64_bit() { None } else { room_for_spills(function) };
    let generous = room.and_then(|room| {
        Some(solve(facts.caller_saved.with(facts.scratch))).filter(|&(_, bytes)| bytes <= room)
    });
    let (machine, spill_bytes) = generous.unwrap_or_else(|| solve(facts.caller_saved));
    let solution = &context.output;
    if cfg!(debug_assertions) && problem.insts.len() <= LONGEST_CHECKED {
        let mut checker = regalloc2::checker::Checker::new(&problem, &machine);
        checker.prepare(solution);
        checker.run().expect("the allocation keeps the program's meaning");
    }

    function.spill_bytes = spill_bytes;
    for (position, &block) in function.order.iter().enumerate() {
        let block = &mut function.blocks[block];
        let mut selected = std::mem::take(&mut block.insts).into_iter();
        for step in solution.block_insts_and_edits(&problem, regalloc2::Block::new(position)) {
            match step {
                InstOrEdit::Edit(&Edit::Move { from, to }) => {
                    block.insts.push(Inst::new(transfer(facts, from, to), 0))
                }
                InstOrEdit::Inst(index) => {
                    let mut given = solution.inst_allocs(index).iter().filter_map(|given| given.as_reg());
                    let mut assign = |reg: &mut Reg, _| {
                        if reg.virtual_index().is_some() {
                            *reg = from_preg(given.next().expect("every operand asks for a register"));
                        }
                    };
                    match selected.next() {
                        Some(mut inst) => {
                            inst.op.visit_regs(&mut assign);
                            block.insts.extend(settled(inst));
                        }
                        None => block.exit.visit_regs(&mut assign),
                    }
                }
            }
        }
        block.params.clear();
        if let Exit::Jump(_, args) = &mut block.exit {
            args.clear();
        }
    }
}

/// How many bytes of spills leave every offset near; none if some offset is far already, or if the
/// function is so large that a second attempt would be both likely and slow.
fn room_for_spills(function: &mut Function) -> Option<i32> {
    /// The most that saved registers and padding add to a frame.
    const OVERHEAD: i32 = 128;
    const LARGE: usize = 4_000;
    let mut incoming = 0;
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        match inst.op.address_mut() {
            Some(Address::Offset(_, offset)) if offset.abs() > NEAR_OFFSET => return None,
            Some(Address::Frame(Area::Incoming, offset)) => incoming = incoming.max(*offset),
            _ => {}
        }
    }
    let room = NEAR_OFFSET - OVERHEAD - incoming - function.outgoing_bytes - function.local_bytes;
    (room >= 0 && function.virtual_regs < LARGE).then_some(room)
}

/// Takes the scaffolding off an instruction that only the allocator needed.
fn settled(inst: Inst) -> Option<Inst> {
    match inst.op {
        Op::Parameters(_) => None,
        Op::Update { cc, update, .. } => Some(Inst { op: *update, when: cc, ..inst }),
        _ => Some(inst),
    }
}

fn transfer(facts: &Facts, from: Allocation, to: Allocation) -> Op {
    let slot = |place: Allocation| Address::Frame(Area::Spills, place.index() as i32 * facts.pointer.bytes());
    match (from.as_reg().map(from_preg), to.as_reg().map(from_preg)) {
        (Some(src), Some(dst)) => Op::Move { dst, src },
        (Some(src), None) => Op::Store { access: facts.whole(src.class()), src, address: slot(to) },
        (None, Some(dst)) => Op::Load { access: facts.whole(dst.class()), dst, address: slot(from) },
        (None, None) => unreachable!("the allocator never moves from stack to stack"),
    }
}

fn machine(facts: &Facts, caller_saved: RegSet) -> MachineEnv {
    let by_class = |regs: RegSet| {
        [preg_set(regs.of_class(Class::Int)), preg_set(regs.of_class(Class::Float)), PRegSet::empty()]
    };
    MachineEnv {
        preferred_regs_by_class: by_class(caller_saved),
        non_preferred_regs_by_class: by_class(facts.callee_saved),
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    }
}

fn reg_class(class: Class) -> RegClass {
    if class == Class::Int { RegClass::Int } else { RegClass::Float }
}

fn preg(reg: Reg) -> PReg {
    PReg::new(reg.number() as usize, reg_class(reg.class()))
}

fn from_preg(reg: PReg) -> Reg {
    Reg::physical(if reg.class() == RegClass::Int { Class::Int } else { Class::Float }, reg.hw_enc() as u32)
}

fn preg_set(regs: RegSet) -> PRegSet {
    regs.iter().map(preg).fold(PRegSet::empty(), PRegSet::with)
}

fn vreg(reg: Reg) -> Option<VReg> {
    Some(VReg::new(reg.virtual_index()?, reg_class(reg.class())))
}

/// A function as the allocator sees it: numbered blocks and instructions, and their operands.
struct Problem {
    blocks: Vec<ProblemBlock>,
    insts: Vec<ProblemInst>,
    operands: Vec<Operand>,
    virtual_regs: usize,
    float_slots: usize,
}

struct ProblemBlock {
    insts: InstRange,
    successors: Vec<regalloc2::Block>,
    predecessors: Vec<regalloc2::Block>,
    params: Vec<VReg>,
    args: Vec<VReg>,
    cold: bool,
}

struct ProblemInst {
    operands: std::ops::Range<usize>,
    clobbers: RegSet,
    /// For the end of a block, whether it has successors.
    branches: Option<bool>,
}

impl Problem {
    fn new(function: &mut Function, facts: &Facts) -> Problem {
        let mut problem = Problem {
            blocks: Vec::with_capacity(function.order.len()),
            insts: Vec::new(),
            operands: Vec::new(),
            virtual_regs: function.virtual_regs,
            float_slots: 8 / facts.pointer.bytes() as usize,
        };
        let mut positions: SecondaryMap<Block, usize> = SecondaryMap::new();
        function.order.iter().enumerate().for_each(|(position, &block)| positions[block] = position);
        for &block in &function.order {
            let (block, first) = (&mut function.blocks[block], regalloc2::Inst::new(problem.insts.len()));
            for inst in &mut block.insts {
                let clobbers = match &inst.op {
                    Op::Call(call) => facts.clobbers() - call.results.iter().map(|&(_, at)| at).collect(),
                    op if facts.spoils_scratch(op) => RegSet::EMPTY.with(facts.scratch),
                    _ => RegSet::EMPTY,
                };
                problem.add_inst(clobbers, None, |visit| inst.op.visit_regs(visit));
            }
            let branches = Some(!block.exit.successors().is_empty());
            problem.add_inst(RegSet::EMPTY, branches, |visit| block.exit.visit_regs(visit));
            let vregs = |regs: &[Reg]| regs.iter().copied().filter_map(vreg).collect();
            problem.blocks.push(ProblemBlock {
                insts: InstRange::new(first, regalloc2::Inst::new(problem.insts.len())),
                successors: block
                    .exit
                    .successors()
                    .iter()
                    .map(|&to| regalloc2::Block::new(positions[to]))
                    .collect(),
                predecessors: Vec::new(),
                cold: block.cold,
                params: vregs(&block.params),
                args: if let Exit::Jump(_, args) = &block.exit { vregs(args) } else { Vec::new() },
            });
        }
        for (position, &block) in function.order.iter().enumerate() {
            for &to in function.blocks[block].exit.successors() {
                problem.blocks[positions[to]].predecessors.push(regalloc2::Block::new(position));
            }
        }
        problem
    }

    fn add_inst(
        &mut self,
        clobbers: RegSet,
        branches: Option<bool>,
        visit_regs: impl FnOnce(&mut dyn FnMut(&mut Reg, Role)),
    ) {
        let start = self.operands.len();
        visit_regs(&mut |reg, role| {
            self.operands.extend(vreg(*reg).map(|vreg| match role {
                Role::Use | Role::Overwritten => Operand::reg_use(vreg),
                Role::Def => Operand::reg_def(vreg),
                Role::Overwrite => Operand::reg_reuse_def(vreg, 0),
                Role::FixedUse(at) => Operand::reg_fixed_use(vreg, preg(at)),
                Role::FixedDef(at) => Operand::reg_fixed_def(vreg, preg(at)),
            }));
        });
        self.insts.push(ProblemInst { operands: start..self.operands.len(), clobbers, branches });
    }
}

impl regalloc2::Function for Problem {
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
        self.insts[inst.index()].branches == Some(false)
    }

    fn is_branch(&self, inst: regalloc2::Inst) -> bool {
        self.insts[inst.index()].branches == Some(true)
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
        if class == RegClass::Int { 1 } else { self.float_slots }
    }
}
