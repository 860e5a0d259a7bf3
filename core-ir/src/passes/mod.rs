//! The optimiser.

use crate::{Module, Op};

/// How hard to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Keep the IR as lowered.
    O0,
    /// Only the passes that make code smaller.
    O1,
    /// Every pass.
    O2,
}

/// A named transformation of a module.
#[derive(Debug)]
pub struct Pass {
    /// What `--passes` calls it.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    run: fn(&mut Module),
}

/// Every pass, once.
pub const ALL: &[&Pass] = &[&PARAMS];

const PARAMS: Pass = Pass {
    name: "simplify-cfg",
    summary: "removes redundant block parameters",
    run: |module| {
        for body in module.bodies.values_mut() {
            crate::ssa::remove_redundant_params(body);
        }
    },
};

/// The passes that a level runs, in order.
pub fn pipeline(level: Level) -> &'static [&'static Pass] {
    match level {
        Level::O0 => &[],
        Level::O1 | Level::O2 => ALL,
    }
}

/// Runs passes in turn, calling `after` as each one ends. Debug builds verify the module each time.
pub fn run(module: &mut Module, passes: &[&Pass], checks: Checks, mut after: impl FnMut(&Pass, &Module)) {
    if checks == Checks::Required {
        drop_optional_checks(module);
    }
    for pass in passes {
        (pass.run)(module);
        if cfg!(debug_assertions)
            && let Err(error) = crate::verify(module)
        {
            panic!("the pass {} broke the IR: {error}", pass.name);
        }
        after(pass, module);
    }
}

/// Which run-time checks a program makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    /// All of them.
    All,
    /// Only those that its language demands.
    Required,
}

fn drop_optional_checks(module: &mut Module) {
    for body in module.bodies.values_mut() {
        for block in body.blocks.values_mut() {
            block.insts.retain(|&inst| !matches!(body.values[inst].op, Op::Check { required: false, .. }));
        }
    }
}
