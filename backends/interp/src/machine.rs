//! The loop that runs instructions.
//!
//! It is compiled once for each setting of `SANITIZE` (watch the heap) and `EXACT` (stop at overflow),
//! so that an ordinary run pays nothing for the sanitiser.

use cranelift_entity::EntityRef;
use polyc_abi::Trap;
use polyc_ir::{Callee, Module};
use polyc_runtime::Library;

use crate::arithmetic::{binary, compare, narrow, unary, wide};
use crate::builtins::call_builtin;
use crate::code::{Address, Instr, Program, Width, Word};
use crate::fault::{Cause, Fault};
use crate::heap::Heap;
use crate::stack::{Caller, Frame, Limits, Stack};
use crate::translate::translate;

struct Machine<'a, 'io, const SANITIZE: bool, const EXACT: bool> {
    module: &'a Module,
    program: &'a Program,
    library: &'a mut Library<'io>,
    heap: Heap,
    stack: Stack,
}

pub(crate) fn run<const SANITIZE: bool, const EXACT: bool>(
    module: &Module,
    library: &mut Library,
    memory_bytes: u64,
) -> Result<u8, Fault> {
    let before_start = |cause| Fault::new(module, cause, []);
    let mut heap = Heap::new(SANITIZE, memory_bytes).map_err(before_start)?;
    let program = translate(module, &mut heap).map_err(before_start)?;
    let stack =
        Stack { words: program.constants.clone(), callers: Vec::new(), limits: Limits::within(memory_bytes) };
    let mut machine = Machine::<SANITIZE, EXACT> { module, program: &program, library, heap, stack };

    let mut next = program.routines[module.entry.index()].start;
    machine.execute(&mut next).map_err(|cause| {
        let active = machine.stack.callers.iter().map(|caller| caller.resume).chain([next]);
        Fault::new(module, cause, active.rev().map(|after| program.origin(after.saturating_sub(1))))
    })
}

impl<const SANITIZE: bool, const EXACT: bool> Machine<'_, '_, SANITIZE, EXACT> {
    /// Runs from `next`. After a fault, `next` is just past the instruction that caused it.
    #[inline(always)]
    fn execute(&mut self, next: &mut Address) -> Result<u8, Cause> {
        let Machine { module, program, library, heap, stack: Stack { words, callers, limits } } = self;
        let (code, base) = (&program.code[..], words.len());
        limits.grow_words(words, base + program.routines[module.entry.index()].frame_slots as usize)?;
        let mut frame = Frame { words, base };

        macro_rules! set {
            ($to:expr, $value:expr) => {{
                let value = $value;
                frame.set($to, value)
            }};
        }
        macro_rules! jump_if {
            ($taken:expr, $to:expr) => {
                if $taken {
                    *next = $to;
                }
            };
        }
        loop {
            let here = *next as usize;
            *next += 1;
            let get = |operand| frame.get(operand);
            match code[here] {
                Instr::Move(to, from) => set!(to, get(from)),
                Instr::Add32(to, a, b) => set!(to, narrow::<EXACT>(get(a).wrapping_add(get(b)))?),
                Instr::Sub32(to, a, b) => set!(to, narrow::<EXACT>(get(a).wrapping_sub(get(b)))?),
                Instr::Mul32(to, a, b) => set!(to, narrow::<EXACT>(get(a).wrapping_mul(get(b)))?),
                Instr::Add64(to, a, b) => set!(to, wide::<EXACT>(get(a).overflowing_add(get(b)))?),
                Instr::Sub64(to, a, b) => set!(to, wide::<EXACT>(get(a).overflowing_sub(get(b)))?),
                Instr::Mul64(to, a, b) => set!(to, wide::<EXACT>(get(a).overflowing_mul(get(b)))?),
                Instr::Binary(op, kind, to, a, b) => set!(to, binary::<EXACT>(op, kind, get(a), get(b))?),
                Instr::Unary(op, from, kind, to, a) => set!(to, unary::<EXACT>(op, from, kind, get(a))?),
                Instr::Compare(cond, kind, to, a, b) => set!(to, compare(cond, kind, get(a), get(b)).into()),

                Instr::Load(width, to, base, offset) => {
                    set!(to, heap.load::<SANITIZE>(width, get(base), offset.into())?);
                }
                Instr::Store(width, value, base, offset) => {
                    heap.store::<SANITIZE>(width, get(base), offset.into(), get(value))?;
                }
                Instr::LoadElement(width, to, array, index) => {
                    set!(to, heap.load::<SANITIZE>(width, get(array), width.times(get(index)))?);
                }
                Instr::StoreElement(width, value, array, index) => {
                    heap.store::<SANITIZE>(width, get(array), width.times(get(index)), get(value))?;
                }
                Instr::New(to, bytes) => set!(to, heap.new_record(bytes)?),
                Instr::NewArray(width, to, length) => set!(to, heap.new_array(width, get(length))?),
                Instr::Delete(record, bytes) => heap.delete(get(record), bytes, program.lines[here])?,
                Instr::DeleteArray(width, array) => {
                    heap.delete_array(get(array), width, program.lines[here])?
                }
                Instr::EnterLocals(count) => heap.enter_locals(count)?,
                Instr::Local(to, local, bytes) => {
                    set!(to, heap.new_local(local, bytes, program.lines[here])?)
                }
                Instr::LeaveLocals(count) => heap.leave_locals(count),
                Instr::SetClass(record, class) => {
                    heap.store::<SANITIZE>(Width::Half, get(record), 0, class.index() as Word)?;
                }

                Instr::Jump(to) => *next = to,
                Instr::JumpEq(a, b, to) => jump_if!(get(a) == get(b), to),
                Instr::JumpNe(a, b, to) => jump_if!(get(a) != get(b), to),
                Instr::JumpLt(a, b, to) => jump_if!(get(a) < get(b), to),
                Instr::JumpLe(a, b, to) => jump_if!(get(a) <= get(b), to),
                Instr::JumpULt(a, b, to) => jump_if!((get(a) as u64) < get(b) as u64, to),
                Instr::JumpULe(a, b, to) => jump_if!(get(a) as u64 <= get(b) as u64, to),
                Instr::Call(index) => {
                    let call = &program.calls[index as usize];
                    let routine = match call.callee {
                        Callee::Direct(function) => program.routines[function.index()],
                        Callee::Indirect(_) => program.function(get(call.function))?,
                        Callee::Method(slot) => {
                            program.method(heap.load::<SANITIZE>(Width::Half, get(call.args[0]), 0)?, slot)?
                        }
                        Callee::Builtin(builtin) => {
                            let args = [0, 1].map(|index| call.args.get(index).map_or(0, |&arg| get(arg)));
                            let line = program.lines[here];
                            set!(call.result, call_builtin::<SANITIZE>(builtin, args, line, heap, library)?);
                            continue;
                        }
                    };
                    let base = frame.base;
                    let top = base + (call.frame_slots + routine.frame_slots) as usize + call.args.len();
                    if top > frame.words.len() {
                        limits.grow_words(words, top)?;
                        frame = Frame { words, base };
                    }
                    if callers.len() == callers.capacity() {
                        limits.grow_callers(callers)?;
                    }
                    for (slot, &arg) in (call.frame_slots..).zip(&call.args) {
                        set!(slot, frame.get(arg));
                    }
                    let (result, result_is_used) = (call.result, call.result_is_used);
                    callers.push(Caller { resume: *next, base: base as u32, result, result_is_used });
                    (*next, frame.base) = (routine.start, base + call.frame_slots as usize);
                }
                Instr::Return(result) => {
                    let result = get(result);
                    let Some(caller) = callers.pop() else { return Ok(result as u8) };
                    (*next, frame.base) = (caller.resume, caller.base as usize);
                    frame.set(caller.result, result);
                }
                Instr::Trap(Trap::MissingResult, resume) if !result_is_needed(callers) => *next = resume,
                Instr::Trap(trap, _) => return Err(trap.into()),
                Instr::Unreachable => return Err(Cause::Unchecked),
            }
        }
    }
}

/// Whether the running call must give a result. As in C, `main` need not give an exit status.
fn result_is_needed(callers: &[Caller]) -> bool {
    matches!(callers, [_, .., caller] if caller.result_is_used)
}
