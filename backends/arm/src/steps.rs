//! The steps that take a function from the IR to its finished machine IR, and their order.

use polyc_ir::FuncId;

use crate::isel;
use crate::mir::Function;
use crate::passes::regalloc::Allocator;
use crate::passes::{
    block_layout, branch_folding, coalescing, compare_elimination, compare_fusion, copy_propagation,
    frame_layout, if_conversion, load_store_pairing, machine_dce, pointer_induction, post_increment,
    recolouring, regalloc, return_duplication, scheduling, shrink_wrap, sinking, tail_duplication,
};
use crate::program::Program;
use crate::target::{Conditionals, TargetInfo};
use crate::verify::verify;

/// The steps for a target, in the order that they run.
pub(crate) fn pipeline(target: &TargetInfo) -> Vec<&'static Step> {
    // In SSA form, over virtual registers.
    let mut steps = vec![&ISEL, &MACHINE_DCE, &POINTER_INDUCTION, &SCHEDULING, &REGALLOC];

    // Clean up after the allocator, and keep callee-saved registers out of early exits. Sinking needs the
    // critical edges still split. A duplicated return brings moves that are worth a second look.
    steps.extend([&COPY_PROPAGATION, &COALESCING, &RECOLOURING, &SINKING, &BRANCH_FOLDING]);
    steps.extend([&RETURN_DUPLICATION, &COPY_PROPAGATION, &COALESCING]);

    // From here on, no step may use a register that the function does not use already.
    steps.extend([&SHRINK_WRAP, &FRAME_LAYOUT]);

    // Settle the control flow.
    steps.push(&BRANCH_FOLDING);
    match target.has.conditionals {
        Conditionals::Predication => steps.extend([&IF_CONVERSION, &BRANCH_FOLDING]),
        Conditionals::Select => {}
    }
    steps.extend([&BLOCK_LAYOUT, &TAIL_DUPLICATION]);

    // The peepholes, and the final order within each block. The last lets the flags live from one block into the next.
    steps.extend([&LOAD_STORE_PAIRING, &COMPARE_FUSION, &SCHEDULING, &POST_INCREMENT, &COMPARE_ELIMINATION]);
    steps
}

/// Instruction selection, or a pass over the machine IR.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step {
    /// Its name on the command line, which its source file has too.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// Does it, and says whether that changed the function.
    action: fn(&mut Function, &mut Context) -> bool,
}

/// What a step may use, besides the function.
pub(crate) struct Context<'a> {
    pub(crate) program: &'a Program<'a>,
    pub(crate) id: FuncId,
    pub(crate) allocator: &'a mut Allocator,
}

impl Step {
    /// Runs the step, and says whether that changed the function.
    pub(crate) fn run(&self, function: &mut Function, context: &mut Context) -> bool {
        if self.is_skipped(context) {
            return false;
        }
        let changed = (self.action)(function, context);
        if cfg!(debug_assertions)
            && changed
            && let Err(fault) = verify(function, context.program.target)
        {
            panic!("after {} in `{}`: {fault}", self.name, context.program.module.decls[context.id].name);
        }
        changed
    }

    fn is_skipped(&self, Context { program, id, .. }: &Context) -> bool {
        let is_optional = OPTIONAL_STEPS.iter().any(|step| step.name == self.name);
        is_optional
            && (!program.effort.is_full_for(*id) || program.options.skipped_steps.contains(&self.name))
    }
}

/// Every step, in the order that each first runs.
pub static STEPS: &[&Step] = &[
    &ISEL,
    &MACHINE_DCE,
    &POINTER_INDUCTION,
    &SCHEDULING,
    &REGALLOC,
    &COPY_PROPAGATION,
    &COALESCING,
    &RECOLOURING,
    &SINKING,
    &BRANCH_FOLDING,
    &RETURN_DUPLICATION,
    &SHRINK_WRAP,
    &FRAME_LAYOUT,
    &IF_CONVERSION,
    &BLOCK_LAYOUT,
    &TAIL_DUPLICATION,
    &LOAD_STORE_PAIRING,
    &COMPARE_FUSION,
    &POST_INCREMENT,
    &COMPARE_ELIMINATION,
];

/// The steps that no other relies on. The options may skip them, and the cold functions of a large program do.
pub static OPTIONAL_STEPS: &[&Step] = &[&POINTER_INDUCTION, &SCHEDULING, &RECOLOURING, &POST_INCREMENT];

static ISEL: Step = Step {
    name: "isel",
    summary: "Instruction selection: choose machine instructions over virtual registers",
    action: |function, context| {
        *function = isel::run(context.program, context.id);
        true
    },
};

static MACHINE_DCE: Step = Step {
    name: "machine-dce",
    summary: "Remove the instructions that selection left unused",
    action: |function, _| machine_dce::run(function),
};

static POINTER_INDUCTION: Step = Step {
    name: "pointer-induction",
    summary: "Walk along arrays with pointers in place of indices",
    action: |function, context| {
        let changed = pointer_induction::run(function, context.program.isa);
        if changed {
            machine_dce::run(function);
        }
        changed
    },
};

static SCHEDULING: Step = Step {
    name: "scheduling",
    summary: "Reorder instructions so that other work fills the wait for a slow result",
    action: |function, context| scheduling::run(function, context.program.target),
};

static REGALLOC: Step = Step {
    name: "regalloc",
    summary: "Register allocation: choose physical registers, and spill the rest",
    action: |function, context| regalloc::run(function, context.program.target, context.allocator),
};

static COPY_PROPAGATION: Step = Step {
    name: "copy-propagation",
    summary: "Read originals in place of copies and reloads",
    action: |function, context| copy_propagation::run(function, context.program.target),
};

static COALESCING: Step = Step {
    name: "coalescing",
    summary: "Compute values where they are wanted, and remove dead moves",
    action: |function, context| coalescing::run(function, context.program.target),
};

static RECOLOURING: Step = Step {
    name: "recolouring",
    summary: "Remove moves from loops by giving both ends one register",
    action: |function, context| recolouring::run(function, context.program.target),
};

static SINKING: Step = Step {
    name: "sinking",
    summary: "Move instructions to the side of a branch that needs them",
    action: |function, context| sinking::run(function, context.program.target),
};

static BRANCH_FOLDING: Step = Step {
    name: "branch-folding",
    summary: "Skip empty blocks, and merge blocks",
    action: |function, _| branch_folding::run(function),
};

static RETURN_DUPLICATION: Step = Step {
    name: "return-duplication",
    summary: "Copy short returning blocks into their predecessors",
    action: |function, _| return_duplication::run(function),
};

static SHRINK_WRAP: Step = Step {
    name: "shrink-wrap",
    summary: "Put prologues on only the paths that need a frame",
    action: |function, context| shrink_wrap::run(function, context.program.target),
};

static FRAME_LAYOUT: Step = Step {
    name: "frame-layout",
    summary: "Turn places in the frame into offsets from the stack pointer",
    action: |function, context| frame_layout::run(function, context.program.isa),
};

static IF_CONVERSION: Step = Step {
    name: "if-conversion",
    summary: "Turn short arms of branches into predicated instructions (ARMv7)",
    action: |function, _| if_conversion::run(function),
};

static BLOCK_LAYOUT: Step = Step {
    name: "block-layout",
    summary: "Order the blocks so that the fewest jumps run",
    action: |function, _| block_layout::run(function),
};

static TAIL_DUPLICATION: Step = Step {
    name: "tail-duplication",
    summary: "Replace hot jumps with copies of their targets",
    action: |function, _| tail_duplication::run(function),
};

static LOAD_STORE_PAIRING: Step = Step {
    name: "load-store-pairing",
    summary: "Join accesses to neighbouring addresses",
    action: |function, context| load_store_pairing::run(function, context.program.isa),
};

static COMPARE_FUSION: Step = Step {
    name: "compare-fusion",
    summary: "Let arithmetic set the flags in place of a comparison",
    action: |function, context| compare_fusion::run(function, context.program.target),
};

static POST_INCREMENT: Step = Step {
    name: "post-increment",
    summary: "Let a load or store move its own base on",
    action: |function, context| post_increment::run(function, context.program.isa),
};

static COMPARE_ELIMINATION: Step = Step {
    name: "compare-elimination",
    summary: "Remove comparisons whose answer the flags hold",
    action: |function, context| compare_elimination::run(function, context.program.target),
};
