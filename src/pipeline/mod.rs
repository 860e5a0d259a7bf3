//! The whole compiler, in order:
//!
//! ```text
//! source -> tokens -> tree -> typed tree   -> IR -> optimised IR -> object -> executable
//!           \___________ front ____________/        \ passes /     \ back /   \ link /
//! ```

mod back;
mod front;
mod stopwatch;

use anyhow::Result;
use polyc_ir::passes::{self, Checks};
use polyc_ir::{Module, text};

pub(crate) use self::back::Generator;
pub(crate) use self::front::Input;
use self::stopwatch::Stopwatch;
use crate::files::tell;
use crate::options::CodeOptions;

/// How far to go.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Emit {
    /// The tokens, in the course's format
    Tokens,
    /// The syntax tree, in the course's format
    Ast,
    /// The typed tree: names resolved, types known and conversions written out
    Typed,
    /// polyc's IR, after the passes
    Ir,
    /// The same, as a graph for Graphviz
    Cfg,
    /// LLVM's IR
    LlvmIr,
    /// Assembly
    Asm,
    /// An ELF object, to be linked with `polyc runtime`'s
    Obj,
    /// A static executable
    Exe,
}

/// Takes a source as far as `emit`.
pub(crate) fn compile(input: &Input, options: &CodeOptions, emit: Emit) -> Result<Vec<u8>> {
    let stopwatch = &mut Stopwatch::start(options.time_passes);
    if matches!(emit, Emit::Tokens | Emit::Ast | Emit::Typed | Emit::Ir | Emit::Cfg) {
        back::refuse_machine_ir(options)?;
    }
    match emit {
        Emit::Tokens => Ok(stopwatch.time("tokens", || input.tokens())?.into()),
        Emit::Ast => Ok(stopwatch.time("syntax tree", || input.ast())?.into()),
        Emit::Typed => Ok(stopwatch.time("typed tree", || input.typed_tree())?.into()),
        Emit::Ir => Ok(text::print(&lower_and_optimise(input, options, None, stopwatch)?).into()),
        Emit::Cfg => Ok(text::graphviz(&lower_and_optimise(input, options, None, stopwatch)?).into()),
        Emit::LlvmIr | Emit::Asm | Emit::Obj | Emit::Exe => {
            let generator = Generator::choose(options, emit)?;
            let mut module = lower_and_optimise(input, options, Some(&generator), stopwatch)?;
            polyc_ir::divide_huge_functions(&mut module, polyc_backend::PART_LIMITS);
            let code = generator.generate(&module, input.source(), stopwatch)?;
            if emit != Emit::Exe {
                return Ok(code);
            }
            let executable = polyc_backend::link(&code, options.target()?)?;
            stopwatch.lap("link");
            Ok(executable)
        }
    }
}

/// Takes a source as far as the interpreter needs it.
pub(crate) fn compile_to_ir(input: &Input, options: &CodeOptions) -> Result<Module> {
    back::refuse_machine_ir(options)?;
    lower_and_optimise(input, options, None, &mut Stopwatch::start(options.time_passes))
}

fn lower_and_optimise(
    input: &Input,
    options: &CodeOptions,
    generator: Option<&Generator>,
    stopwatch: &mut Stopwatch,
) -> Result<Module> {
    let mut module = input.lower(stopwatch)?;
    let pipeline = match generator {
        Some(generator) => generator.adapt(&options.pipeline())?,
        None => options.pipeline().into_iter().cloned().collect(),
    };
    let pipeline = &pipeline.iter().collect::<Vec<_>>();
    let checks = if options.unchecked { Checks::Required } else { Checks::All };
    if !options.time_passes && options.print_after.is_empty() {
        passes::run(&mut module, pipeline, checks);
        return Ok(module);
    }
    passes::run_watched(&mut module, pipeline, checks, |pass, module| {
        stopwatch.lap(pass.name);
        if options.print_after.iter().any(|chosen| chosen.name == pass.name) {
            tell(format_args!("; after {}\n{}", pass.name, text::print(module)));
            stopwatch.lap("printing");
        }
    });
    Ok(module)
}
