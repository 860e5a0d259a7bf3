//! Says, for each loop, what the vectoriser made of it.

use std::collections::BTreeMap;

use polyc_backend::Options;
use polyc_ir::Module;
use polyc_ir::analysis::{Loops, Predecessors};

use super::{Obstacle, Plan, Recurrence};
use crate::error::Error;
use crate::mir::{LANES, VectorOp};
use crate::program::Program;

/// What became of one loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoopReport {
    /// The source line of the loop's test, or 0 if it has none.
    pub line: u32,
    /// Whether it runs on vectors.
    pub vectorised: bool,
    /// How it does, or why it does not, as a phrase for people to read.
    pub reason: String,
}

/// Reports on the loops of a module, in the order of their lines, as [`generate`](crate::generate) would treat them.
///
/// A loop that the optimiser removed has no report. One that it copied has at most two: one for the copies that
/// are vectorised, and one for the others.
pub fn explain_vectors(module: &Module, options: &Options) -> Result<Vec<LoopReport>, Error> {
    let program = &Program::new(module, options)?;
    let mut reasons = BTreeMap::new();
    for (id, _) in module.functions() {
        let body = &module.bodies[id];
        let predecessors = Predecessors::of(body);
        // Unrolling leaves the loop as it was written after the longer copy, so the last has the true reason.
        for natural in Loops::of(body).iter().filter(|natural| !body[natural.header].cold) {
            let lines = [natural.last, natural.header].map(|block| body[block].line);
            let line = lines.into_iter().find(|&line| line != 0).unwrap_or(0);
            let plan = Plan::for_loop(program, body, &predecessors, natural);
            reasons.insert((line, plan.is_ok()), plan.as_ref().map_or_else(Obstacle::to_string, describe));
        }
    }
    let report = |((line, vectorised), reason)| LoopReport { line, vectorised, reason };
    Ok(reasons.into_iter().map(report).collect())
}

fn describe(plan: &Plan) -> String {
    let mut text = format!("{} iterations at a time", plan.interleave * LANES);
    for variable in &plan.variables {
        text += match variable.recurrence {
            Recurrence::Induction { .. } => "",
            Recurrence::Reduction { fold: VectorOp::Min, .. } => ", with a minimum",
            Recurrence::Reduction { fold: VectorOp::Max, .. } => ", with a maximum",
            Recurrence::Reduction { .. } => ", with a sum",
        };
    }
    if !plan.overlaps.is_empty() {
        text += ", unless its accesses overlap";
    }
    text
}
