//! The loop vectoriser: runs four iterations of an innermost loop at once, one in each lane of a vector.
//!
//! ```text
//! do {                                 if (a and b do not overlap too closely)
//!     a[i] = b[i] * k          =>          while (four iterations are left) {
//!     sum += b[i]                              a[i..i+4] = b[i..i+4] * (k, k, k, k)
//! } while (++i < n)                            sums += b[i..i+4];  i += 4
//!                                          }
//!                                      sum += the lanes of sums
//!                                      the original loop, for the iterations that remain
//! ```
//!
//! This is sound because
//!
//! - the loop has no call and no check, so nothing can see the order of its work. The IR pass `version` has
//!   made the checks beforehand, and a run that will fail one takes a copy of the loop that stays scalar;
//! - each lane computes exactly what its iteration would: no float operation is fused or reordered;
//! - every lane's element exists, even if its iteration would not have accessed it;
//! - no two accesses to one element change places, if either is a store;
//! - all that one iteration hands the next is a counter, or an integer sum, minimum or maximum, whose order
//!   does not matter.
//!
//! The IR has no vectors. This folder makes a [`Plan`] for a loop, and `isel/vector_loops` carries it out.
//!
//! | File | Answers |
//! |---|---|
//! | `counted_loop` | How many iterations will there be? |
//! | `streams`, `dependences` | Which elements are accessed, and may the accesses change places? |
//! | `graph`, `widen`, `division` | Which vector operations do the work? |
//! | `reductions` | What is carried from one iteration to the next? |
//! | `cost` | Does it pay, and how many vectors should be worked on together? |
//! | `pointers` | Which registers walk along the arrays? |
//! | `obstacle`, `explain` | Why not? |

mod cost;
mod counted_loop;
mod dependences;
mod division;
mod explain;
mod graph;
mod obstacle;
mod pointers;
mod reductions;
mod streams;
mod widen;

use polyc_backend::{Options, Target};
use polyc_ir::analysis::{Loop, Predecessors};
use polyc_ir::passes::{Level, LoopTest, Pass};
use polyc_ir::{Body, Edge};

pub(crate) use self::counted_loop::CountedLoop;
pub(crate) use self::dependences::Overlap;
pub use self::explain::{LoopReport, explain_vectors};
pub(crate) use self::graph::{Graph, Node, NodeId};
use self::obstacle::Obstacle;
use self::pointers::Pointers;
pub(crate) use self::reductions::{Recurrence, Variable};
pub(crate) use self::streams::{AccessId, ElementAccess, Memory, StreamId};
use crate::isa::{Aarch64, Armv7, Isa};
use crate::mir::LANES;
use crate::program::Program;
use crate::target::VectorUnit;

/// The most overlaps and bounds that are tested before a loop.
const MOST_TESTS: usize = 16;

/// How to vectorise one loop.
pub(crate) struct Plan<'a> {
    pub(crate) counted: CountedLoop<'a>,
    pub(crate) graph: Graph,
    pub(crate) memory: Memory,
    pub(crate) pointers: Pointers,
    /// The header's parameters that are needed as vectors.
    pub(crate) variables: Vec<Variable>,
    /// The invariants that are kept two to a float register, since they are only multiplied by.
    pub(crate) multipliers: Vec<NodeId>,
    /// How many vectors the main loop works on together.
    pub(crate) interleave: i32,
    /// What must be ruled out before the loop.
    pub(crate) overlaps: Vec<Overlap>,
    /// The accesses whose bounds must be tested then, since the scalar loop might never make them.
    pub(crate) uncertain: Vec<ElementAccess>,
}

impl<'a> Plan<'a> {
    /// The plan for a loop of one of a program's functions.
    pub(crate) fn for_loop(
        program: &Program,
        body: &'a Body,
        predecessors: &Predecessors,
        natural: &Loop,
    ) -> Result<Plan<'a>, Obstacle> {
        if !is_enabled(program.options) {
            return Err(Obstacle::SwitchedOff);
        }
        let plan =
            Plan::new(body, natural, only_entry(body, predecessors, natural), &program.target.vectors)?;
        // Not even the length of a deleted array may be read.
        if program.deletes_arrays && !plan.uncertain.is_empty() {
            return Err(Obstacle::ConditionalAccess);
        }
        Ok(plan)
    }

    fn new(
        body: &'a Body,
        natural: &Loop,
        entry: Option<&Edge>,
        unit: &VectorUnit,
    ) -> Result<Self, Obstacle> {
        let counted = CountedLoop::of(body, natural, entry)?;
        let (mut graph, memory, results) = widen::widen(&counted, unit)?;
        let variables = reductions::classify(&counted, &mut graph, &results)?;
        let safe_width = dependences::safe_width(&memory)?;

        graph.fuse_multiplications(&variables);
        cost::require_gain(&counted, &graph)?;
        let multipliers = cost::multipliers_to_pack(&graph, unit);
        let widest = counted.counter.trip_count.map_or(safe_width, |trips| trips.min(safe_width));
        let interleave = cost::interleave(&graph, &variables, multipliers.len(), widest, unit);
        let overlaps = dependences::overlaps(body, &memory, interleave * LANES);
        let uncertain = memory.uncertain_accesses();
        if overlaps.len() + uncertain.len() > MOST_TESTS {
            return Err(Obstacle::TooManyTests);
        }
        let pointers = Pointers::choose(&graph, &memory, interleave, unit);
        Ok(Plan { counted, graph, memory, pointers, variables, multipliers, interleave, overlaps, uncertain })
    }
}

fn is_enabled(options: &Options) -> bool {
    options.neon && options.level == Level::O2
}

/// The edge that leads into a loop, if there is only one.
fn only_entry<'a>(body: &'a Body, predecessors: &Predecessors, natural: &Loop) -> Option<&'a Edge> {
    let mut outside = predecessors.blocks(natural.header).filter(|&block| !natural.contains(block));
    let (Some(block), None) = (outside.next(), outside.next()) else { return None };
    body[block].terminator.edges().iter().find(|edge| edge.target == natural.header)
}

/// The same passes, but those that tune a scalar loop leave alone any that will be vectorised.
///
/// Run them on a module that [`generate`](crate::generate) will be given with these options. A loop that has
/// been unrolled is still compiled correctly, but is no longer recognised.
pub fn passes_before_vectorising(passes: &[&Pass], options: &Options) -> Vec<Pass> {
    let will_be_vectorised: LoopTest = match options.target {
        Target::Armv7 if is_enabled(options) => |body, natural, entry| has_plan(&Armv7, body, natural, entry),
        Target::Aarch64 if is_enabled(options) => {
            |body, natural, entry| has_plan(&Aarch64, body, natural, entry)
        }
        Target::Armv7 | Target::Aarch64 | Target::X86_64 => |_, _, _| false,
    };
    passes.iter().map(|pass| pass.sparing(will_be_vectorised)).collect()
}

fn has_plan(isa: &dyn Isa, body: &Body, natural: &Loop, entry: &Edge) -> bool {
    Plan::new(body, natural, Some(entry), &isa.info().vectors).is_ok()
}
