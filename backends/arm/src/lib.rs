//! The native back end, for ARMv7 and AArch64. It needs no assembler, linker or LLVM.
//!
//! Each function goes through the steps in `compile_function`, independently and in parallel. All but
//! the last work on one machine IR (`mir`) that both targets share; `isa` holds what differs.

mod allocate;
mod frame;
mod isa;
mod mir;
mod output;
mod polish;
mod program;
mod select;
mod verify;

use polyc_backend::{Form, Options, Target};
use polyc_ir::{FuncId, Module};
use rayon::prelude::*;

use crate::output::{Code, Style};
use crate::program::Program;

/// Why a module cannot be compiled.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The target is not an ARM one.
    #[error("the native back end compiles for armv7 and aarch64, not for {0}")]
    Target(Target),
    /// A branch cannot cross the function.
    #[error("the function `{0}` has more code than a branch can cross; split it")]
    FunctionTooLarge(String),
}

/// Compiles a module to a relocatable ELF object, or to text that GNU as assembles into the same code.
pub fn generate(module: &Module, options: &Options) -> Result<Vec<u8>, Error> {
    let program = Program::new(module, options)?;
    let text = options.form != Form::Object;
    let code = compile(&program, Style { text, far_calls: false })?;
    Ok(if text { output::listing(&program, &code).into() } else { output::elf(&program, &code) })
}

fn compile(program: &Program, style: Style) -> Result<Vec<Code>, Error> {
    /// Room for the runtime, which the linker puts beside the program.
    const RUNTIME_BYTES: usize = 1 << 20;
    /// Below this many instructions, starting threads costs more than it saves.
    const WORTH_THREADS: usize = 2_000;

    let functions: Vec<FuncId> = program.module.functions().map(|(function, _)| function).collect();
    let one = |context: &mut regalloc2::Ctx, &function: &FuncId| {
        compile_function(program, function, style, context)
    };
    let code: Vec<Code> = if program.module.size() < WORTH_THREADS {
        let mut context = regalloc2::Ctx::default();
        functions.iter().map(|function| one(&mut context, function)).collect::<Result<_, _>>()?
    } else {
        functions.par_iter().map_init(regalloc2::Ctx::default, one).collect::<Result<_, _>>()?
    };

    let bytes: usize = code.iter().map(|code| code.bytes.len()).sum();
    if bytes + RUNTIME_BYTES > program.isa.facts().call_reach && !style.far_calls {
        return compile(program, Style { far_calls: true, ..style });
    }
    Ok(code)
}

fn compile_function(
    program: &Program,
    id: FuncId,
    style: Style,
    context: &mut regalloc2::Ctx,
) -> Result<Code, Error> {
    let (isa, facts) = (program.isa, program.isa.facts());
    let mut function = select::select(program, id);
    debug_assert_eq!(verify::verify(&function), Ok(()));
    allocate::allocate(&mut function, facts, context);
    polish::before_frame(&mut function, facts);
    let frame = frame::place(&mut function, isa);
    polish::after_frame(&mut function, isa);
    debug_assert_eq!(verify::verify(&function), Ok(()));
    output::emit(program, id, &function, &frame, style)
}
