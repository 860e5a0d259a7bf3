//! Chooses a compiling back end and runs it.

use anyhow::{Result, bail, ensure};
use polyc_arm::Progress;
use polyc_backend::{Form, Options, Target};
use polyc_dialect::Source;
use polyc_ir::Module;
use polyc_ir::passes::Pass;

use super::Emit;
use super::stopwatch::Stopwatch;
use crate::files::tell;
use crate::options::{Backend, CodeOptions};

type Generate = fn(&Module, &Options, &CodeOptions, &mut Stopwatch) -> Result<Vec<u8>>;

/// A back end that can give what was asked for.
pub(crate) struct Generator<'o> {
    generate: Generate,
    backend: Backend,
    form: Form,
    options: &'o CodeOptions,
}

impl<'o> Generator<'o> {
    /// Fails on options that contradict each other, before any work is done.
    pub(crate) fn choose(options: &'o CodeOptions, emit: Emit) -> Result<Generator<'o>> {
        let form = match emit {
            Emit::LlvmIr => Form::LlvmIr,
            Emit::Asm => Form::Assembly,
            _ => Form::Object,
        };
        let backend =
            if form == Form::LlvmIr { options.backend.unwrap_or(Backend::Llvm) } else { options.backend() };
        if backend != Backend::Native {
            refuse_machine_ir(options)?;
        }
        let generate: Generate = match backend {
            Backend::Interp => bail!("the interpreter writes no code; use `polyc run --backend=interp`"),
            Backend::Native if form == Form::LlvmIr => bail!("only --backend=llvm can emit LLVM IR"),
            Backend::Native if options.target()? == Target::X86_64 => {
                bail!("the native back end is for ARM; give --target=armv7 or --target=aarch64")
            }
            Backend::Native => generate_natively,
            Backend::Llvm if !cfg!(feature = "llvm") => {
                bail!("this polyc was built without LLVM; use `polyc run`, or give an ARM --target")
            }
            Backend::Llvm => |module, options, _, stopwatch| {
                let code = crate::llvm::generate(module, options)?;
                stopwatch.lap("back end");
                Ok(code)
            },
        };
        Ok(Generator { generate, backend, form, options })
    }

    fn back_end_options<'a>(&self) -> Result<Options<'a>> {
        let mut options = Options::new(self.options.target()?, self.form, self.options.level);
        options.neon = !self.options.no_neon;
        Ok(options)
    }

    /// The optimiser's passes, adapted to this back end.
    pub(super) fn adapt(&self, passes: &[&Pass]) -> Result<Vec<Pass>> {
        if self.backend != Backend::Native {
            return Ok(passes.iter().copied().cloned().collect());
        }
        Ok(polyc_arm::passes_before_vectorising(passes, &self.back_end_options()?))
    }

    pub(super) fn generate(
        &self,
        module: &Module,
        source: &Source,
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<u8>> {
        let folder = std::env::current_dir().unwrap_or_default();
        let folder = folder.to_string_lossy();
        let skipped_steps: Vec<&str> = self.options.skip_steps.iter().map(|step| step.name).collect();
        let mut options = self.back_end_options()?;
        options.skipped_steps = &skipped_steps;
        options.debug_folder = self.options.debug.then_some(&folder);
        options.inline_allocation = !self.options.no_inline_allocation;
        options.source_text = source.text();
        (self.generate)(module, &options, self.options, stopwatch)
    }
}

/// Fails if the native back end was asked about its work, on a way through the compiler that avoids it.
pub(super) fn refuse_machine_ir(options: &CodeOptions) -> Result<()> {
    ensure!(
        options.print_machine_ir.is_none(),
        "--print-machine-ir needs the native back end to run: give an ARM --target, and emit asm, obj or exe"
    );
    ensure!(
        !options.explain_vectors,
        "--explain-vectors needs the native back end to run: give an ARM --target, and emit asm, obj or exe"
    );
    Ok(())
}

fn generate_natively(
    module: &Module,
    options: &Options,
    code_options: &CodeOptions,
    stopwatch: &mut Stopwatch,
) -> Result<Vec<u8>> {
    if code_options.explain_vectors {
        explain_vectors(module, options)?;
        stopwatch.lap("printing");
    }
    if !code_options.time_passes && code_options.print_machine_ir.is_none() {
        return Ok(polyc_arm::generate(module, options)?);
    }
    let code = polyc_arm::generate_watched(module, options, |progress| {
        let name = progress.step().name;
        stopwatch.lap(name);
        if let Some(chosen) = &code_options.print_machine_ir
            && (chosen.is_empty() || chosen.iter().any(|step| step.name == name))
        {
            print_machine_ir(progress);
            stopwatch.lap("printing");
        }
    })?;
    stopwatch.lap("encoding");
    Ok(code)
}

fn explain_vectors(module: &Module, options: &Options) -> Result<()> {
    for report in polyc_arm::explain_vectors(module, options)? {
        let verdict = if report.vectorised { "vectorised" } else { "not vectorised" };
        tell(format_args!("{}:{}: loop {verdict}: {}\n", module.source_name, report.line, report.reason));
    }
    Ok(())
}

fn print_machine_ir(progress: &Progress) {
    let stage = progress.dump();
    let changed = stage.functions.iter().any(|function| function.changed);
    let remark = if changed { "" } else { ", which changed nothing" };
    tell(format_args!("; after {}{remark}\n{stage}", stage.step.name));
}
