//! The machine IR between steps, for people and tools to look at.

use std::fmt::{self, Display};

use polyc_ir::FuncId;

use crate::mir::Function;
use crate::print::{Line, print};
use crate::program::Program;
use crate::steps::Step;

/// The column at which an instruction's source line is shown.
const LINE_COLUMN: usize = 59;

/// A module that has just been through a step. It costs nothing until it is dumped.
pub struct Progress<'a> {
    pub(crate) program: &'a Program<'a>,
    pub(crate) step: &'static Step,
    pub(crate) functions: &'a [InProgress],
}

/// A function on its way through the steps.
pub(crate) struct InProgress {
    pub(crate) id: FuncId,
    pub(crate) function: Function,
    /// Whether the latest step changed it.
    pub(crate) changed: bool,
}

impl InProgress {
    pub(crate) fn new(id: FuncId) -> InProgress {
        InProgress { id, function: Function::default(), changed: false }
    }
}

impl Progress<'_> {
    /// The step that has just run.
    pub fn step(&self) -> &'static Step {
        self.step
    }

    /// The machine IR as it now stands.
    pub fn dump(&self) -> Stage {
        let Program { module, target, .. } = self.program;
        let mut functions = Vec::with_capacity(self.functions.len());
        for &InProgress { id, ref function, changed } in self.functions {
            let name = module.decls[id].name.clone();
            functions.push(FunctionDump { name, changed, lines: print(function, module, target) });
        }
        Stage { step: self.step, functions }
    }
}

/// The machine IR of a module after one step. Its text is for reading, and may change between versions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The step that left it so.
    pub step: &'static Step,
    /// Every function, in the module's order.
    pub functions: Vec<FunctionDump>,
}

/// The machine IR of one function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FunctionDump {
    /// Its name in the IR.
    pub name: String,
    /// Whether the step changed it.
    pub changed: bool,
    /// Its frame, labels and instructions.
    pub lines: Vec<Line>,
}

impl Display for Stage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for function in &self.functions {
            writeln!(out, "{function}")?;
        }
        Ok(())
    }
}

impl Display for FunctionDump {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "fun @{} {{", self.name)?;
        for Line { text, source_line } in &self.lines {
            match source_line {
                Some(line) => writeln!(out, "{text:LINE_COLUMN$} at {line}")?,
                None => writeln!(out, "{text}")?,
            }
        }
        writeln!(out, "}}")
    }
}
