//! LLVM's optimiser and code generator, set up for one target.

use inkwell::OptimizationLevel;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    self, CodeModel, FileType, InitializationConfig, RelocMode, TargetMachine, TargetTriple,
};
use polyc_backend::{Effort, Target};
use polyc_ir::passes::Level;

use crate::Built;

/// What polyc's own `-O2` leaves for LLVM: to widen counters, to vectorise, and to tidy up before and after.
const FINISHING_PASSES: &str = "function(\
    early-cse<memssa>,instcombine<no-verify-fixpoint>,simplifycfg,\
    loop-mssa(licm),loop(indvars),loop-vectorize,\
    instcombine<no-verify-fixpoint>,simplifycfg)";

pub(crate) struct Machine {
    llvm: TargetMachine,
    level: Level,
    pub features: &'static str,
}

impl Machine {
    pub(crate) fn new(target: Target, level: Level) -> Built<Machine> {
        let (initialise, features): (fn(&InitializationConfig), _) = match target {
            Target::X86_64 => (targets::Target::initialize_x86, "+sse2"),
            Target::Armv7 => (targets::Target::initialize_arm, "+vfp3,+hwdiv-arm,-neon"),
            Target::Aarch64 => (targets::Target::initialize_aarch64, "+neon"),
        };
        initialise(&InitializationConfig { asm_parser: false, disassembler: false, ..Default::default() });
        let effort = match level {
            Level::O0 => OptimizationLevel::None,
            Level::O1 => OptimizationLevel::Less,
            Level::O2 => OptimizationLevel::Default,
        };
        let triple = TargetTriple::create(target.triple());
        let target = targets::Target::from_triple(&triple)?;
        let llvm = target.create_target_machine(
            &triple,
            "generic",
            features,
            effort,
            RelocMode::Static,
            CodeModel::Small,
        );
        Ok(Machine { llvm: llvm.ok_or("no target machine")?, level, features })
    }

    /// Tells a new module what it is being compiled for.
    pub(crate) fn adopt(&self, module: &Module) {
        module.set_triple(&self.llvm.get_triple());
        module.set_data_layout(&self.llvm.get_target_data().get_data_layout());
    }

    /// Runs the same passes as clang does at this level. Most find little after polyc's own, so a large program is
    /// spared them.
    pub(crate) fn optimise(&self, module: &Module, effort: &Effort) -> Built {
        let pipeline = match self.level {
            Level::O0 => return Ok(()),
            Level::O1 => "default<O1>",
            Level::O2 if effort.is_rationed() => FINISHING_PASSES,
            Level::O2 => "default<O2>",
        };
        let (tuning, thorough) = (PassBuilderOptions::create(), self.level == Level::O2);
        tuning.set_loop_unrolling(thorough);
        tuning.set_loop_interleaving(thorough);
        tuning.set_loop_vectorization(thorough);
        tuning.set_loop_slp_vectorization(thorough);
        module.run_passes(pipeline, &self.llvm, tuning)?;

        // On ARM a function that never returns saves nothing, so it could recurse in constant space.
        for function in module.get_functions().filter(|function| function.count_basic_blocks() > 0) {
            function
                .remove_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("noreturn"));
        }
        Ok(())
    }

    pub(crate) fn emit(&self, module: &Module, form: FileType) -> Built<Vec<u8>> {
        Ok(self.llvm.write_to_memory_buffer(module, form)?.as_slice().to_vec())
    }
}
