//! Compiles a whole module. Its functions are independent, so a large one uses every core.

use polyc_backend::{Form, Options};
use polyc_ir::{FuncId, Module};
use rayon::prelude::*;

use crate::buffer::{Code, Style};
use crate::dump::{InProgress, Progress, Stage};
use crate::error::Error;
use crate::mir::Function;
use crate::output;
use crate::passes::regalloc::Allocator;
use crate::program::Program;
use crate::steps::{Context, pipeline};

/// Room for the runtime, which the linker puts beside the program.
const RUNTIME_BYTES: usize = 1 << 20;
/// Below this many instructions, starting threads costs more than it saves.
const WORTH_THREADS: usize = 2_000;

/// Compiles a module to a relocatable ELF object, or to text that GNU as assembles into the same code.
pub fn generate(module: &Module, options: &Options) -> Result<Vec<u8>, Error> {
    let program = &Program::new(module, options)?;
    let steps = pipeline(program.target);
    // Each function goes all the way at once, so that its machine IR stays in the cache and is soon freed.
    write_program(program, |style| {
        map_functions(program, function_ids(program), |id, allocator| {
            let mut function = Function::default();
            for step in &steps {
                step.run(&mut function, &mut Context { program, id, allocator });
            }
            output::encode(program, id, &function, style)
        })
    })
}

/// Gives the same as [`generate`], but takes the whole module through one step at a time, and calls `watch`
/// after each.
pub fn generate_watched(
    module: &Module,
    options: &Options,
    mut watch: impl FnMut(&Progress),
) -> Result<Vec<u8>, Error> {
    let program = &Program::new(module, options)?;
    let mut functions: Vec<_> = function_ids(program).into_iter().map(InProgress::new).collect();
    for step in pipeline(program.target) {
        functions = map_functions(program, functions, |InProgress { id, mut function, .. }, allocator| {
            let changed = step.run(&mut function, &mut Context { program, id, allocator });
            InProgress { id, function, changed }
        });
        watch(&Progress { program, step, functions: &functions });
    }
    write_program(program, |style| {
        map_functions(program, functions.iter().collect(), |finished, _| {
            output::encode(program, finished.id, &finished.function, style)
        })
    })
}

/// The machine IR of a module after each step, in order.
///
/// ```
/// use polyc_backend::{Form, Options, Target};
/// use polyc_ir::passes::Level;
///
/// let module = polyc_ir::text::parse(
///     "version 1  source \"answer.mini\"  entry @main  fun @main() -> i32 { b0: return 42 at 3 }",
/// )?;
/// let stages = polyc_arm::stages(&module, &Options::new(Target::Armv7, Form::Object, Level::O0))?;
///
/// let allocated = stages.iter().find(|stage| stage.step.name == "regalloc").ok_or("no such step")?;
/// let constant = &allocated.functions[0].lines[1];
/// assert_eq!(constant.text.trim(), "r0 = const.32 42");
/// assert_eq!(constant.source_line, Some(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn stages(module: &Module, options: &Options) -> Result<Vec<Stage>, Error> {
    let mut stages = Vec::new();
    generate_watched(module, options, |progress| stages.push(progress.dump()))?;
    Ok(stages)
}

fn function_ids(program: &Program) -> Vec<FuncId> {
    program.module.functions().map(|(id, _)| id).collect()
}

/// Does some work for each function, and keeps the results in order. Each thread has an allocator to lend.
fn map_functions<T: Send, U: Send>(
    program: &Program,
    functions: Vec<T>,
    work: impl Fn(T, &mut Allocator) -> U + Sync,
) -> Vec<U> {
    if program.module.size() < WORTH_THREADS {
        let mut allocator = Allocator::default();
        functions.into_iter().map(|function| work(function, &mut allocator)).collect()
    } else {
        functions
            .into_par_iter()
            .map_init(Allocator::default, |allocator, function| work(function, allocator))
            .collect()
    }
}

/// Gets every function's code from `encode_all`, and puts it together in the form that was asked for.
fn write_program(
    program: &Program,
    encode_all: impl Fn(Style) -> Vec<Result<Code, Error>>,
) -> Result<Vec<u8>, Error> {
    let encode_all = |style| encode_all(style).into_iter().collect::<Result<Vec<Code>, Error>>();
    let text = match program.options.form {
        Form::Object => false,
        Form::Assembly | Form::LlvmIr => true,
    };
    // Whether direct calls reach is known only once the code's size is.
    let mut code = encode_all(Style { text, far_calls: false })?;
    let bytes: usize = code.iter().map(|code| code.bytes.len()).sum();
    if bytes + RUNTIME_BYTES > program.target.call_reach {
        code = encode_all(Style { text, far_calls: true })?;
    }
    Ok(if text { output::listing(program, &code).into() } else { output::elf(program, &code) })
}
