//! Pointer induction: strength reduction of addresses. A loop that walks along an array keeps a pointer into it,
//! and no longer works out each address from an index.
//!
//! ```text
//!     jump b1(%2)                               %8 = add %1, %2
//! b1(%3):                                       %9 = add %0, %8 lsl 2
//!     %4 = add %1, %3                           jump b1(%2, %9)
//!     %5 = load [%0 + %4 * 4]      =>       b1(%3, %10):
//!     %6 = add %3, #1                           %5 = load [%10]
//!     ...                                       %6 = add %3, #1
//!     jump b1(%6)                               ...
//!                                               %11 = add %10, #4
//!                                               jump b1(%6, %11)
//! ```
//!
//! The index grows by the same amount in each iteration, so the address does too. `streams` finds such accesses,
//! and says why it does not matter that an index can wrap round. What is left unused is for `machine-dce`.

mod inner_loop;
mod streams;

use rustc_hash::{FxHashMap, FxHashSet};

use self::inner_loop::InnerLoop;
use self::streams::{ElementAccess, Stream};
use crate::isa::Isa;
use crate::mir::{Address, AluOp, Block, Class, Exit, Flags, Function, Inst, Op, Operand, Reg, Role};

/// What a pointer must save in each iteration, in instructions, to repay setting it up.
const LEAST_GAIN: f32 = 0.6;

pub(crate) fn run(function: &mut Function, isa: &dyn Isa) -> bool {
    let loops = InnerLoop::all_with_arrays(function);
    if loops.is_empty() {
        return false;
    }
    let use_counts = use_counts(function);
    let most_pointers = if isa.info().has.many_registers { 8 } else { 4 };
    let mut changed = false;
    for inner in &loops {
        let streams = streams::find(function, inner, isa.info());
        let needless = needless_regs(function, inner, &streams, &use_counts);
        let gainful =
            streams.iter().filter(|stream| gain(function, inner, stream, &needless, isa) >= LEAST_GAIN);
        for stream in gainful.take(most_pointers).collect::<Vec<_>>() {
            give_pointer(function, inner, stream, isa);
            changed = true;
        }
    }
    changed
}

fn use_counts(function: &Function) -> FxHashMap<Reg, u32> {
    let mut counts = FxHashMap::default();
    let mut note = |&reg: &Reg, role: Role| *counts.entry(reg).or_default() += u32::from(!role.writes());
    for &block in &function.order {
        let data = &function.blocks[block];
        data.insts.iter().for_each(|inst| inst.op.visit_regs(&mut note));
        data.exit.visit_regs(&mut note);
        if let Exit::Jump(_, args) = &data.exit {
            args.iter().for_each(|arg| note(arg, Role::Use));
        }
    }
    counts
}

/// The loop's sums that serve only to address these streams.
fn needless_regs(
    function: &Function,
    inner: &InnerLoop,
    streams: &[Stream],
    use_counts: &FxHashMap<Reg, u32>,
) -> FxHashSet<Reg> {
    let mut needless = FxHashSet::default();
    let mut lost_uses: FxHashMap<Reg, u32> = FxHashMap::default();
    let mut worklist: Vec<Reg> = streams.iter().flat_map(|stream| stream.address_regs(function)).collect();
    while let Some(reg) = worklist.pop() {
        let lost = lost_uses.entry(reg).or_default();
        *lost += 1;
        if *lost == use_counts[&reg] && inner.sums.contains_key(&reg) {
            needless.insert(reg);
            worklist.extend(inner.operands_of(reg));
        }
    }
    needless
}

/// How many instructions an iteration would save, on average, if a stream had a pointer.
fn gain(
    function: &Function,
    inner: &InnerLoop,
    stream: &Stream,
    needless: &FxHashSet<Reg>,
    isa: &dyn Isa,
) -> f32 {
    let mut saved = 0.0;
    let mut counted = FxHashSet::default();
    let mut worklist: Vec<Reg> = stream.address_regs(function).collect();
    while let Some(reg) = worklist.pop() {
        if needless.contains(&reg) && counted.insert(reg) {
            saved +=
                function.blocks[inner.sums[&reg].block].frequency / function.blocks[inner.header].frequency;
            worklist.extend(inner.operands_of(reg));
        }
    }
    let moves_for_free = stream.stride == 0 || mover(function, inner, stream, isa).is_some();
    if moves_for_free { saved } else { saved - 1.0 }
}

/// The block of an access that `post-increment` could have move the pointer on. Every iteration must make it.
fn mover(function: &Function, inner: &InnerLoop, stream: &Stream, isa: &dyn Isa) -> Option<Block> {
    let lowest = stream.lowest().distance;
    let can_move = |access: &&ElementAccess| {
        let transfer = access.inst(function).op.transfer();
        access.distance == lowest
            && inner.unavoidable.contains(&access.block)
            && transfer.is_some_and(|transfer| isa.accepts_post_index(transfer, stream.stride))
    };
    Some(stream.accesses.iter().rfind(can_move)?.block)
}

fn give_pointer(function: &mut Function, inner: &InnerLoop, stream: &Stream, isa: &dyn Isa) {
    let moves_in = mover(function, inner, stream, isa).unwrap_or(inner.bottom);
    let first = first_address(function, inner, stream, isa);
    let (pointer, next) = match stream.stride {
        0 => (first, first),
        stride => add_variable(function, inner, first, stride, moves_in, isa),
    };

    // Once the pointer has moved, only its next value is used, so that the two can share a register.
    let after_the_move = || inner.blocks.iter().skip_while(|&&block| block != moves_in).skip(1);
    let lowest = stream.lowest().distance;
    for access in &stream.accesses {
        let offset = access.distance - lowest;
        let has_moved = after_the_move().any(|&block| block == access.block);
        let op = &mut function.blocks[access.block].insts[access.position].op;
        *op.address_mut().expect("a stream has only loads and stores") = if has_moved {
            Address::Offset(next, offset - stream.stride)
        } else {
            Address::Offset(pointer, offset)
        };
    }
}

/// Computes, before the loop, the address of a stream's lowest access in the first iteration.
fn first_address(function: &mut Function, inner: &InnerLoop, stream: &Stream, isa: &dyn Isa) -> Reg {
    let lowest = stream.lowest();
    let index = inner.first_value(function, lowest.index);
    let scaled = isa.info().scaled_index(index, stream.scale);
    let address = add(function, inner.preheader, stream.array, scaled, isa);
    if lowest.offset == 0 {
        return address;
    }
    add_bytes(function, inner.preheader, address, lowest.offset, isa)
}

/// Gives the loop a new induction variable, which grows at the end of a block. Returns it, and its next value.
fn add_variable(
    function: &mut Function,
    inner: &InnerLoop,
    first: Reg,
    stride: i32,
    grows_in: Block,
    isa: &dyn Isa,
) -> (Reg, Reg) {
    let pointer = function.new_reg(Class::Int);
    function.blocks[inner.header].params.push(pointer);
    let next = add_bytes(function, grows_in, pointer, stride, isa);
    for (block, arg) in [(inner.preheader, first), (inner.latch, next)] {
        let Exit::Jump(_, args) = &mut function.blocks[block].exit else {
            unreachable!("{block} ends in a jump")
        };
        args.push(arg);
    }
    (pointer, next)
}

fn add_bytes(function: &mut Function, block: Block, address: Reg, bytes: i32, isa: &dyn Isa) -> Reg {
    let width = isa.info().pointer.width();
    let (op, size) = if bytes < 0 { (AluOp::Sub, -bytes) } else { (AluOp::Add, bytes) };
    let operand = if isa.accepts_immediate(op, width, size.into()) {
        Operand::Imm(size.into())
    } else {
        Operand::Reg(append(function, block, |dst| Op::Constant { width, dst, bits: size.into() }))
    };
    append(function, block, |dst| Op::Alu { op, width, flags: Flags::Keep, dst, a: address, b: operand })
}

fn add(function: &mut Function, block: Block, address: Reg, b: Operand, isa: &dyn Isa) -> Reg {
    let width = isa.info().pointer.width();
    append(function, block, |dst| Op::Alu { op: AluOp::Add, width, flags: Flags::Keep, dst, a: address, b })
}

/// Ends a block with an operation that writes a new register, and gives that register. The flags may be live
/// there, so it must keep them.
fn append(function: &mut Function, block: Block, make: impl FnOnce(Reg) -> Op) -> Reg {
    let dst = function.new_reg(Class::Int);
    let data = &mut function.blocks[block];
    data.insts.push(Inst::new(make(dst), data.exit_line));
    dst
}
