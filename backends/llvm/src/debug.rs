//! Source lines and function names, which LLVM turns into DWARF.

use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DILocation, DIScope, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Linkage, Module};
use inkwell::values::FunctionValue;
use polyc_backend::{Form, Options};
use polyc_ir::passes::Level;

pub(crate) struct Debug<'c> {
    builder: DebugInfoBuilder<'c>,
    file: DIFile<'c>,
    optimised: bool,
}

impl<'c> Debug<'c> {
    /// None if nothing needs lines. Assembly always does, for its comments.
    pub(crate) fn new(module: &Module<'c>, file: &str, options: &Options) -> Option<Debug<'c>> {
        let folder = options.debug_folder.or((options.form == Form::Assembly).then_some(""))?;
        let optimised = options.level != Level::O0;
        let (language, kind) = (DWARFSourceLanguage::C, DWARFEmissionKind::Full);
        let (builder, unit) = module.create_debug_info_builder(
            true, language, file, folder, "polyc", optimised, "", 0, "", kind, 0, false, false, "", "",
        );
        // GNU as takes LLVM's `.file` directives only in DWARF 5.
        for (flag, version) in [("Debug Info Version", debug_metadata_version()), ("Dwarf Version", 5)] {
            let version = module.get_context().i32_type().const_int(version.into(), false);
            module.add_basic_value_flag(flag, FlagBehavior::Warning, version);
        }
        Some(Debug { builder, file: unit.get_file(), optimised })
    }

    /// Gives a function the name that it has in the source, and returns its scope.
    pub(crate) fn describe(&self, function: FunctionValue<'c>, name: &str, line: u32) -> DIScope<'c> {
        let (file, is_local) = (self.file, function.get_linkage() == Linkage::Internal);
        let ty = self.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let scope = file.as_debug_info_scope();
        let subprogram = self.builder.create_function(
            scope,
            name,
            None,
            file,
            line,
            ty,
            is_local,
            true,
            line,
            DIFlags::ZERO,
            self.optimised,
        );
        function.set_subprogram(subprogram);
        subprogram.as_debug_info_scope()
    }

    pub(crate) fn location(&self, context: &'c Context, scope: DIScope<'c>, line: u32) -> DILocation<'c> {
        self.builder.create_debug_location(context, line, 0, scope, None)
    }

    pub(crate) fn finish(self) {
        self.builder.finalize();
    }
}
