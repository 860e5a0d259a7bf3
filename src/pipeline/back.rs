//! Chooses a compiling back end and runs it.

use anyhow::{Result, bail};
use polyc_backend::{Form, Options, Target};
use polyc_dialect::Source;
use polyc_ir::Module;

use super::Emit;
use crate::options::{Backend, CodeOptions};

/// A back end that can give what was asked for.
pub(crate) struct Generator<'o> {
    generate: fn(&Module, &Options) -> Result<Vec<u8>>,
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
        let generate: fn(&Module, &Options) -> Result<Vec<u8>> = match backend {
            Backend::Interp => bail!("the interpreter writes no code; use `polyc run --backend=interp`"),
            Backend::Native if form == Form::LlvmIr => bail!("only --backend=llvm can emit LLVM IR"),
            Backend::Native if options.target()? == Target::X86_64 => {
                bail!("the native back end is for ARM; give --target=armv7 or --target=aarch64")
            }
            Backend::Native => |module, options| Ok(polyc_arm::generate(module, options)?),
            #[cfg(feature = "llvm")]
            Backend::Llvm => |module, options| Ok(polyc_llvm::generate(module, options)),
            #[cfg(not(feature = "llvm"))]
            Backend::Llvm => {
                bail!("this polyc was built without LLVM; use `polyc run`, or give an ARM --target")
            }
        };
        Ok(Generator { generate, form, options })
    }

    pub(crate) fn generate(&self, module: &Module, source: &Source) -> Result<Vec<u8>> {
        let folder = std::env::current_dir().unwrap_or_default();
        let folder = folder.to_string_lossy();
        let mut options = Options::new(self.options.target()?, self.form, self.options.level);
        options.debug_folder = self.options.debug.then_some(&folder);
        options.source_text = source.text();
        (self.generate)(module, &options)
    }
}
