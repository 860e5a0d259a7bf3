//! What the compilation of every function shares.

use std::fmt::Display;

use cranelift_entity::SecondaryMap;
use polyc_backend::{Effort, Layout, Options, Target};
use polyc_ir::analysis::CallGraph;
use polyc_ir::{Body, GlobalId, Module, Op, Type};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::isa::{Aarch64, Armv7, Isa};
use crate::mir::Symbol;
use crate::target::TargetInfo;

pub(crate) struct Program<'a> {
    pub(crate) module: &'a Module,
    pub(crate) options: &'a Options<'a>,
    pub(crate) isa: &'static dyn Isa,
    pub(crate) target: &'static TargetInfo,
    pub(crate) source_lines: Vec<&'a str>,
    pub(crate) layout: Layout,
    pub(crate) call_graph: CallGraph,
    pub(crate) effort: Effort,
    pub(crate) deletes_arrays: bool,
    pub(crate) globals: Globals,
    /// The sizes of the records that the program deletes anywhere.
    pub(crate) deleted_sizes: FxHashSet<u32>,
}

/// All global variables lie in one block, so that one register reaches them all.
#[derive(Default)]
pub(crate) struct Globals {
    pub(crate) offsets: SecondaryMap<GlobalId, i32>,
    pub(crate) bytes: u32,
}

impl<'a> Program<'a> {
    pub(crate) fn new(module: &'a Module, options: &'a Options<'a>) -> Result<Self, Error> {
        let isa: &dyn Isa = match options.target {
            Target::Armv7 => &Armv7,
            Target::Aarch64 => &Aarch64,
            Target::X86_64 => return Err(Error::Target(options.target)),
        };
        let layout = Layout::new(&module.decls, options.target);
        let call_graph = CallGraph::of(module);
        Ok(Program {
            module,
            options,
            isa,
            target: isa.info(),
            source_lines: options.source_text.lines().collect(),
            globals: Globals::lay_out(module, &layout),
            deleted_sizes: deleted_sizes(module, &layout),
            layout,
            effort: Effort::of(module, &call_graph),
            call_graph,
            deletes_arrays: module.functions().any(|(id, _)| deletes_arrays(&module.bodies[id])),
        })
    }

    /// Whether to describe lines and frames for a debugger, and keep every call's frame.
    pub(crate) fn is_for_debugger(&self) -> bool {
        self.options.debug_folder.is_some()
    }

    /// A symbol's name in the object file.
    pub(crate) fn name(&self, symbol: Symbol) -> impl Display + use<'a> {
        symbol.name(self.module)
    }
}

fn deletes_arrays(body: &Body) -> bool {
    body.insts()
        .any(|inst| matches!(body[inst].op, Op::Delete(freed) if matches!(body[freed].ty, Type::Array(_))))
}

fn deleted_sizes(module: &Module, layout: &Layout) -> FxHashSet<u32> {
    let mut sizes = FxHashSet::default();
    for (_, body) in module.functions() {
        for inst in body.insts() {
            if let Op::Delete(reference) = body[inst].op
                && let Type::Record(record) = body[reference].ty
            {
                sizes.insert(layout.record_size(record));
            }
        }
    }
    sizes
}

impl Globals {
    fn lay_out(module: &Module, layout: &Layout) -> Globals {
        let mut globals = Globals::default();
        for (id, global) in module.decls.globals() {
            let size = layout.size_of(global.ty);
            let offset = globals.bytes.next_multiple_of(size);
            globals.offsets[id] = offset as i32;
            globals.bytes = offset + size;
        }
        globals
    }
}
