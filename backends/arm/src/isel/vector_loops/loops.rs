//! The two vector loops, and the values that they carry round: pointers, induction variables and reductions.
//!
//! Lanes are in the order of their addresses. So if the streams go downwards, the last lane has the first iteration.

use super::{Count, SELDOM, VectorLoop};
use crate::mir::{AluOp, Cc, Class, Exit, LANES, Operand, Reg, VectorOp, Width};
use crate::vectoriser::{Recurrence, Variable};

/// How often a vector loop is taken to go round.
const ROUNDS: f32 = 8.0;

/// What one vector loop hands to the next.
#[derive(Clone)]
pub(super) struct Progress {
    /// One for each of the plan's pointers.
    pointers: Vec<Reg>,
    /// One for each of its variables.
    variables: Vec<Reg>,
}

impl Progress {
    fn regs(&self) -> Vec<Reg> {
        [&self.pointers[..], &self.variables].concat()
    }
}

impl VectorLoop<'_, '_> {
    /// Does so many vectors' worth of iterations.
    pub(super) fn run_loops(&mut self, vectors: Count) -> Progress {
        let plan = self.plan;
        let first = Progress {
            pointers: self.first_pointers(),
            variables: plan.variables.iter().map(|variable| self.first_vector(variable)).collect(),
        };
        if plan.interleave == 1 {
            return self.vector_loop(first, 1, vectors);
        }
        let groups = self.quotient(vectors, plan.interleave);
        let after_groups = self.loop_unless_empty(first, plan.interleave, groups);
        let singles = self.remainder(vectors, plan.interleave);
        match singles.known {
            Some(copies @ 2..) => {
                let once = self.known(1);
                self.vector_loop(after_groups, copies, once)
            }
            _ => self.loop_unless_empty(after_groups, 1, singles),
        }
    }

    fn loop_unless_empty(&mut self, before: Progress, copies: i32, rounds: Count) -> Progress {
        match rounds.known {
            Some(0) => return before,
            Some(_) => return self.vector_loop(before, copies, rounds),
            None => {}
        }
        let join = self.new_block(self.frequency);
        self.compare(Width::W32, rounds.reg, Operand::Imm(0));
        self.jump_if(Cc::Eq, SELDOM, join, before.regs());
        let after = self.vector_loop(before, copies, rounds);
        self.selector.end_block(Exit::Jump(join, after.regs()));
        self.selector.start_block(join);
        Progress {
            pointers: self.params_like(&after.pointers),
            variables: self.params_like(&after.variables),
        }
    }

    /// A loop that works on `copies` vectors together, and goes round at least once.
    fn vector_loop(&mut self, before: Progress, copies: i32, rounds: Count) -> Progress {
        let variables = &self.plan.variables;
        let mut first_copies = Vec::new();
        let mut increments = Vec::new();
        for (variable, &first) in variables.iter().zip(&before.variables) {
            first_copies.push(self.copies_of(variable, first, copies));
            increments.push(match variable.recurrence {
                Recurrence::Induction { step } => {
                    Some(self.splat_constant(step.wrapping_mul(LANES * copies)))
                }
                Recurrence::Reduction { .. } => None,
            });
        }
        let repeats = rounds.known != Some(1);
        let header = self.new_block(if repeats { self.frequency * ROUNDS } else { self.frequency });
        let args = [vec![rounds.reg], before.pointers.clone(), first_copies.concat()].concat();
        self.selector.end_block(Exit::Jump(header, args));

        self.selector.start_block(header);
        let rounds_left = self.param(Class::Int);
        let mut pointers = self.params_like(&before.pointers);
        let current: Vec<Vec<Reg>> = first_copies.iter().map(|regs| self.params_like(regs)).collect();
        let mut values = self.compute_varying(&mut pointers, &current, copies);

        let mut next_copies = Vec::new();
        for ((variable, regs), increment) in variables.iter().zip(current).zip(increments) {
            next_copies.push(match (variable.recurrence, increment) {
                (Recurrence::Reduction { next, .. }, _) => values.remove(&next).expect("a reduction varies"),
                (_, increment) => {
                    let increment = increment.expect("an induction variable has one");
                    regs.iter().map(|&reg| self.vector(VectorOp::Add, &[reg, increment])).collect()
                }
            });
        }
        if repeats {
            let still_left = self.selector.alu_immediate(AluOp::Sub, Width::W32, rounds_left, 1);
            self.compare(Width::W32, still_left, Operand::Imm(0));
            let args = [vec![still_left], pointers.clone(), next_copies.concat()].concat();
            self.jump_if(Cc::Ne, 1.0 - 1.0 / ROUNDS, header, args);
        }

        let merged = variables.iter().zip(&next_copies).map(|(variable, regs)| self.merge(variable, regs));
        Progress { pointers, variables: merged.collect() }
    }

    fn param(&mut self, class: Class) -> Reg {
        let param = self.selector.out.new_reg(class);
        self.selector.out.blocks[self.selector.block].params.push(param);
        param
    }

    /// Gives the current block a parameter for each of these arguments.
    fn params_like(&mut self, args: &[Reg]) -> Vec<Reg> {
        args.iter().map(|arg| self.param(arg.class())).collect()
    }

    /// A variable's values for the first four iterations.
    fn first_vector(&mut self, variable: &Variable) -> Reg {
        let first = self.selector.reg(variable.param);
        match variable.recurrence {
            // The first value must count only once, so it is added at the end.
            Recurrence::Reduction { fold: VectorOp::Add, .. } => self.splat_constant(0),
            Recurrence::Reduction { .. } => self.vector(VectorOp::Splat, &[first]),
            Recurrence::Induction { step } => {
                let mut vector = self.vector(VectorOp::Splat, &[first]);
                for iteration in 1..LANES {
                    let lane = if self.plan.memory.stride() > 0 { iteration } else { LANES - 1 - iteration };
                    let value = self.plus(Width::W32, first, step.wrapping_mul(iteration));
                    vector = self.vector(VectorOp::SetLane(lane as u32), &[vector, value]);
                }
                vector
            }
        }
    }

    /// The vectors with which a variable enters a loop that has several copies of it.
    fn copies_of(&mut self, variable: &Variable, first: Reg, copies: i32) -> Vec<Reg> {
        let mut regs = vec![first];
        for copy in 1..copies {
            regs.push(match variable.recurrence {
                Recurrence::Reduction { fold: VectorOp::Add, .. } => self.splat_constant(0),
                Recurrence::Reduction { .. } => first,
                Recurrence::Induction { step } => {
                    let ahead = self.splat_constant(step.wrapping_mul(LANES * copy));
                    self.vector(VectorOp::Add, &[first, ahead])
                }
            });
        }
        regs
    }

    /// The one vector with which it leaves.
    fn merge(&mut self, variable: &Variable, copies: &[Reg]) -> Reg {
        match variable.recurrence {
            Recurrence::Induction { .. } => copies[0],
            Recurrence::Reduction { fold, .. } => {
                copies[1..].iter().fold(copies[0], |merged, &copy| self.vector(fold, &[merged, copy]))
            }
        }
    }

    /// The header's parameters, as the scalar loop would have left them after so many vectors' iterations.
    pub(super) fn scalar_values(&mut self, finished: &Progress, vectors: Count) -> Vec<Reg> {
        let plan = self.plan;
        let mut values = Vec::new();
        for &param in plan.counted.params() {
            let first = self.selector.reg(param);
            if let Some(step) = plan.counted.steps.get(&param) {
                values.push(self.plus_multiple(first, step.wrapping_mul(LANES), vectors.reg));
                continue;
            }
            let position = plan.variables.iter().position(|variable| variable.param == param);
            let position = position.expect("every other parameter is a reduction");
            let Recurrence::Reduction { fold, .. } = plan.variables[position].recurrence else {
                unreachable!("an induction variable has a step")
            };
            let folded = self.fold_lanes(fold, finished.variables[position]);
            values.push(if fold == VectorOp::Add { self.plus_multiple(first, 1, folded) } else { folded });
        }
        values
    }

    /// Folds one half of a vector into the other, and then one lane into its neighbour.
    fn fold_lanes(&mut self, fold: VectorOp, mut vector: Reg) -> Reg {
        for lanes in [2, 1] {
            let rotated = self.vector(VectorOp::Rotate(lanes), &[vector]);
            vector = self.vector(fold, &[vector, rotated]);
        }
        self.vector(VectorOp::FirstLane, &[vector])
    }
}
