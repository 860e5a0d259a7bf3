//! Register allocation: gives each virtual register a physical one, or a *spill slot* in the frame.
//!
//! ```text
//! %0 in r0, %1 in r1 = parameters          r4 = move r1           ; to outlive the call
//! %2 in r0 = call fn.f(%0 in r0)     =>    r0 = call fn.f(r0)
//! %3 = add %2, %1                          r0 = add r0, r4
//! ```
//!
//! This also leaves SSA form: a jump's arguments become moves into its target's parameters.
//!
//! The `regalloc2` crate makes the choices. `problem` describes the function to it, and this file applies its
//! answer. Debug builds prove that answer with the crate's checker, which follows each value through the moves.

mod problem;

use regalloc2::{Allocation, Edit, InstOrEdit, Output, RegallocOptions};

use self::problem::{Problem, from_preg, machine_env};
use crate::mir::{Address, Area, BlockData, Exit, Function, Inst, Op, Reg, RegSet};
use crate::target::{NEAR_OFFSET, TargetInfo};

/// The checker's time grows with the square of a function's length.
const LONGEST_CHECKED: usize = 2_000;
/// With this many virtual registers, a second attempt would be both likely and slow.
const MOST_REGS_TO_RETRY: usize = 4_000;
/// The most that saved registers and padding add to a frame.
const FRAME_OVERHEAD: i32 = 128;

/// The allocator's working memory, which one function after another can use.
#[derive(Default)]
pub(crate) struct Allocator(regalloc2::Ctx);

/// This always changes the function, which has at least its `Parameters` to lose.
pub(crate) fn run(function: &mut Function, target: &TargetInfo, allocator: &mut Allocator) -> bool {
    let problem = Problem::new(function, target);
    function.spill_bytes = match allocator.try_with_scratch_register(function, &problem, target) {
        Some(spill_bytes) => spill_bytes,
        None => allocator.solve(&problem, target, target.caller_saved),
    };

    let solution = &allocator.0.output;
    for (position, &block) in function.order.iter().enumerate() {
        let edited = solution.block_insts_and_edits(&problem, regalloc2::Block::new(position));
        rewrite_block(&mut function.blocks[block], edited, solution, target);
    }
    function.virtual_regs = 0;
    true
}

impl Allocator {
    /// Finds an allocation, and gives the size of its spills.
    fn solve(&mut self, problem: &Problem, target: &TargetInfo, caller_saved: RegSet) -> i32 {
        let machine = machine_env(problem.with_vectors(caller_saved), target.callee_saved);
        let options = RegallocOptions { validate_ssa: cfg!(debug_assertions), ..RegallocOptions::default() };
        let solution = regalloc2::run_with_ctx(problem, &machine, &options, &mut self.0)
            .expect("selection gives the allocator well-formed code");
        if cfg!(debug_assertions) && problem.len() <= LONGEST_CHECKED {
            let mut checker = regalloc2::checker::Checker::new(problem, &machine);
            checker.prepare(solution);
            checker.run().expect("the allocation keeps the program's meaning");
        }
        slot_offset(solution.num_spillslots, target)
    }

    /// Where registers are few, one more is worth having. The scratch register can be given out if the
    /// encoder will not need it for a far offset, which is known only once the spills have been counted.
    fn try_with_scratch_register(
        &mut self,
        function: &Function,
        problem: &Problem,
        target: &TargetInfo,
    ) -> Option<i32> {
        if target.has.many_registers || function.virtual_regs >= MOST_REGS_TO_RETRY {
            return None;
        }
        let room = room_for_spills(function)?;
        let spill_bytes = self.solve(problem, target, target.caller_saved.with(target.scratch));
        if spill_bytes <= room { Some(spill_bytes) } else { None }
    }
}

/// How many bytes of spills would leave every offset near; none if some offset is far already.
fn room_for_spills(function: &Function) -> Option<i32> {
    let mut farthest_incoming = 0;
    for inst in function.insts() {
        match inst.op.address() {
            Some(Address::Offset(_, offset)) if offset.abs() > NEAR_OFFSET => return None,
            Some(Address::Frame(Area::Incoming, offset)) => farthest_incoming = farthest_incoming.max(offset),
            _ => {}
        }
    }
    let taken = function.outgoing_bytes + function.local_bytes + FRAME_OVERHEAD + farthest_incoming;
    if taken <= NEAR_OFFSET { Some(NEAR_OFFSET - taken) } else { None }
}

/// `edited` is the block's own instructions, then its exit, with the allocator's moves among them.
fn rewrite_block<'a>(
    block: &mut BlockData,
    edited: impl Iterator<Item = InstOrEdit<'a>>,
    solution: &Output,
    target: &TargetInfo,
) {
    let mut selected = std::mem::take(&mut block.insts).into_iter();
    for item in edited {
        match item {
            InstOrEdit::Edit(&Edit::Move { from, to }) => {
                block.insts.push(Inst::new(move_or_spill(from, to, target), 0));
            }
            InstOrEdit::Inst(index) => {
                let mut given = solution.inst_allocs(index).iter();
                if let Some(mut inst) = selected.next() {
                    inst.op.visit_regs_mut(&mut |reg, _| assign(reg, &mut given));
                    block.insts.extend(out_of_ssa(inst));
                } else {
                    block.exit.visit_regs_mut(&mut |reg, _| assign(reg, &mut given));
                }
            }
        }
    }
    block.params.clear();
    if let Exit::Jump(_, args) = &mut block.exit {
        args.clear();
    }
}

/// The allocator answers for an instruction's virtual registers in the order that they are visited.
fn assign<'a>(reg: &mut Reg, given: &mut impl Iterator<Item = &'a Allocation>) {
    if reg.virtual_index().is_some() {
        let physical = given.next().and_then(|allocation| allocation.as_reg());
        *reg = from_preg(physical.expect("every operand asks for a register"));
    }
}

/// What is left of an instruction once it need no longer define each register exactly once.
fn out_of_ssa(inst: Inst) -> Option<Inst> {
    match inst.op {
        Op::Parameters(_) => None,
        Op::Predicated { cc, update, .. } => Some(Inst { op: *update, when: cc, ..inst }),
        _ => Some(inst),
    }
}

/// A move, a *spill* or a *reload*.
fn move_or_spill(from: Allocation, to: Allocation, target: &TargetInfo) -> Op {
    let slot = |place: Allocation| Address::Frame(Area::Spills, slot_offset(place.index(), target));
    match (from.as_reg().map(from_preg), to.as_reg().map(from_preg)) {
        (Some(src), Some(dst)) => Op::Move { dst, src },
        (Some(src), None) => Op::Store { access: target.whole_register(src.class()), src, address: slot(to) },
        (None, Some(dst)) => {
            Op::Load { access: target.whole_register(dst.class()), dst, address: slot(from) }
        }
        (None, None) => unreachable!("the allocator never moves from stack to stack"),
    }
}

/// A spill slot is as large as a pointer. A larger register takes several.
fn slot_offset(slot: usize, target: &TargetInfo) -> i32 {
    slot as i32 * target.pointer.bytes()
}
