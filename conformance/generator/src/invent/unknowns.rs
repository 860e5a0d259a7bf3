//! Values that the generator knows and a compiler does not.
//!
//! An optimiser folds a program of constants into little more than its output, and then its loop passes and
//! its back end are never tested. So bounds, indices and flags are often read from the input.

use std::rc::Rc;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Role, Stmt, StmtId, Tripwire, Type, VariableId};

/// More iterations than an optimiser would unroll.
const HALVINGS: i64 = 40;

impl Inventor<'_> {
    /// Where there is no input, declares a zero that takes a loop to work out.
    pub(super) fn hide_zero(&mut self, out: &mut Vec<StmtId>) {
        if self.has(Input) || !self.has(Loops) {
            return;
        }
        let start = self.small_int(50..100);
        let zero = self.declare_as(out, Type::Int, Role::Fixed, start);
        let end = self.int(HALVINGS);
        self.count_to(out, end, |this, body, _| {
            let place = this.name(zero);
            let half = this.with_constant(Binary::Div, zero, 2);
            this.assign(body, place, half);
        });
        self.here.hidden_zero = Some(zero);
    }

    /// `value`, as well hidden as the profile allows. It must be the whole right side of an assignment.
    pub(super) fn unknown(&mut self, value: i64) -> ExprId {
        let source = self.source_of(value);
        self.obscured(source)
    }

    pub(super) fn declare_unknown(&mut self, out: &mut Vec<StmtId>, value: i64) -> VariableId {
        let unknown = self.unknown(value);
        self.declare_as(out, Type::Int, Role::Fixed, unknown)
    }

    /// An operand with this value: a literal, or else an unknown variable.
    pub(super) fn perhaps_unknown(&mut self, out: &mut Vec<StmtId>, value: i64, percent: u32) -> ExprId {
        if self.chance(percent) && (self.has(Input) || self.here.hidden_zero.is_some()) {
            let variable = self.declare_unknown(out, value);
            self.name(variable)
        } else {
            self.int(value)
        }
    }

    /// A condition with this outcome.
    pub(super) fn unknown_condition(&mut self, out: &mut Vec<StmtId>, holds: bool) -> ExprId {
        let flag = self.declare_unknown(out, holds.into());
        self.is_set(flag)
    }

    pub(super) fn is_set(&mut self, flag: VariableId) -> ExprId {
        let op = self.one_of([Binary::Gt, Binary::Ne]);
        self.with_constant(op, flag, 0)
    }

    /// Declares an unknown that holds `harmless` unless its wire is sprung.
    pub(super) fn declare_tripwire(
        &mut self,
        out: &mut Vec<StmtId>,
        harmless: i64,
        harmful: i64,
    ) -> (VariableId, Tripwire) {
        let source = self.source_of(harmless);
        let unknown = self.obscured(source);
        (self.declare_as(out, Type::Int, Role::Fixed, unknown), Tripwire { source, harmful })
    }

    /// `if (condition) { variable = value; }`.
    pub(super) fn assign_if(
        &mut self,
        out: &mut Vec<StmtId>,
        condition: ExprId,
        variable: VariableId,
        value: ExprId,
    ) {
        let mut then = Vec::new();
        let place = self.name(variable);
        self.assign(&mut then, place, value);
        self.push(out, Stmt::If(condition, then.into(), Rc::new([])));
    }

    pub(super) fn read_of(&mut self, numbers: &[i64]) -> ExprId {
        self.program.add(ExprKind::Read(numbers.into()), Type::Int)
    }

    fn source_of(&mut self, value: i64) -> ExprId {
        if self.has(Input) { self.read_of(&[value]) } else { self.int(value) }
    }

    fn obscured(&mut self, source: ExprId) -> ExprId {
        let Some(zero) = self.here.hidden_zero else { return source };
        let zero = self.name(zero);
        self.binary(Binary::Add, zero, source)
    }
}
