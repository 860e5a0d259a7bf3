//! Compiles a module with LLVM.
//!
//! The translation is direct: an instruction becomes an instruction, and a block parameter a phi. The
//! care is in what LLVM is *not* told, since polyc promises more than C does:
//!
//! - Arithmetic has no `nsw` and no fast-math flags, and division guards against the divisor -1.
//! - No function is `mustprogress`, so a loop that never ends is kept.
//! - No call becomes a jump, so a runaway recursion overflows the stack instead of hanging.
//! - Nothing is inlined into a recursive function, whose frame must stay small enough to repeat.

mod arithmetic;
mod calls;
mod debug;
mod function;
#[cfg(test)]
mod library_calls;
mod listing;
mod machine;
mod memory;
mod runtime;
mod unit;

use inkwell::context::Context;
use inkwell::targets::FileType;
use polyc_backend::{Effort, Form, Options, PART_LIMITS};
use polyc_ir::passes::Level;
use polyc_ir::{Body, Module};

use crate::machine::Machine;
use crate::unit::Unit;

/// What a step of the translation gives. It fails only if polyc has misused LLVM.
type Built<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Compiles a verified module to the form that `options` asks for.
pub fn generate(module: &Module, options: &Options) -> Vec<u8> {
    compile(module, options).unwrap_or_else(|error| panic!("LLVM refused the module: {error}"))
}

/// Several of LLVM's passes take quadratic time in a function's or a block's size, and all are slow. A program far
/// beyond what people write is left with polyc's own optimisations, rather than taking hours.
fn affordable_level(module: &Module, wanted: Level) -> Level {
    const LONG_BLOCK: usize = 4_000;
    const LONG_PROGRAM: usize = 500_000;
    let is_long = |body: &Body| {
        body.size() > PART_LIMITS.size || body.blocks().any(|block| body[block].insts.len() > LONG_BLOCK)
    };
    if module.functions().any(|(_, body)| is_long(body)) || module.size() > LONG_PROGRAM {
        Level::O0
    } else {
        wanted
    }
}

fn compile(module: &Module, options: &Options) -> Built<Vec<u8>> {
    let context = Context::create();
    let machine = Machine::new(options.target, affordable_level(module, options.level))?;
    let unit = Unit::declare(&context, module, &machine, options);
    let effort = Effort::of(module, &unit.call_graph);
    for (id, body) in module.functions() {
        function::define(&unit, id, body)?;
        if !effort.is_full_for(id) {
            unit.forbid_optimising(id);
        }
    }
    let llvm = unit.finish();
    // LLVM's passes crash on invalid IR, where its verifier explains.
    llvm.verify()?;
    machine.optimise(&llvm, &effort)?;
    Ok(match options.form {
        Form::LlvmIr => llvm.print_to_string().to_bytes().to_vec(),
        Form::Assembly => listing::annotate(&machine.emit(&llvm, FileType::Assembly)?, options).into_bytes(),
        Form::Object => machine.emit(&llvm, FileType::Object)?,
    })
}
