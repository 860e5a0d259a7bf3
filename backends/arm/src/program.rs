//! What the compilation of every function shares.

use std::fmt::{self, Display};

use cranelift_entity::SecondaryMap;
use polyc_backend::{Layout, Options, Target, mangle};
use polyc_ir::analysis::CallGraph;
use polyc_ir::{GlobalId, Module};

use crate::Error;
use crate::isa::{Aarch64, Armv7, Isa};
use crate::mir::Symbol;

pub(crate) struct Program<'a> {
    pub(crate) module: &'a Module,
    pub(crate) isa: &'static dyn Isa,
    pub(crate) options: &'a Options<'a>,
    pub(crate) source_lines: Vec<&'a str>,
    pub(crate) layout: Layout,
    pub(crate) call_graph: CallGraph,
    /// All globals lie in one block, so that one register reaches them all.
    pub(crate) global_offsets: SecondaryMap<GlobalId, i32>,
    pub(crate) global_bytes: u32,
}

impl<'a> Program<'a> {
    pub(crate) fn new(module: &'a Module, options: &'a Options<'a>) -> Result<Self, Error> {
        let target = options.target;
        let isa: &dyn Isa = match target {
            Target::Armv7 => &Armv7,
            Target::Aarch64 => &Aarch64,
            _ => return Err(Error::Target(target)),
        };
        let layout = Layout::new(&module.decls, target);
        let (mut global_offsets, mut global_bytes) = (SecondaryMap::new(), 0u32);
        for (id, global) in module.decls.globals() {
            let size = layout.size_of(global.ty);
            global_bytes = global_bytes.next_multiple_of(size) + size;
            global_offsets[id] = (global_bytes - size) as i32;
        }
        let (source_lines, call_graph) = (options.source_text.lines().collect(), CallGraph::of(module));
        Ok(Program { module, isa, options, source_lines, layout, call_graph, global_offsets, global_bytes })
    }

    /// Whether to describe lines and frames for a debugger, and keep every call's frame.
    pub(crate) fn debug(&self) -> bool {
        self.options.debug_folder.is_some()
    }

    /// A symbol's name in the object file.
    pub(crate) fn name(&self, symbol: Symbol) -> impl Display + use<'a> {
        let module = self.module;
        fmt::from_fn(move |out| match symbol {
            Symbol::Function(function) => out.write_str(&mangle::function(module, function)),
            Symbol::Runtime(name) => out.write_str(name),
            Symbol::String(string) => out.write_str(&mangle::string(string)),
            Symbol::Methods(record) => out.write_str(&mangle::method_table(&module.decls, record)),
            Symbol::Globals => out.write_str("vars.all"),
        })
    }
}
