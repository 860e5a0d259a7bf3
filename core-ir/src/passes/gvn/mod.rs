//! Global value numbering (GVN; Briggs, Cooper and Simpson's dominator-based form). It is the common
//! subexpression elimination, the constant folder and the algebraic simplifier in one.
//!
//! ```text
//! x = mul a, b                   x = mul a, b
//! y = mul b, a             =>    return 0
//! z = sub x, y
//! return z
//! ```
//!
//! Blocks are visited down the dominator tree. Each instruction is simplified by the rules in `arithmetic`
//! and `logic`, and is then dropped if a dominating one computes the same. That is sound because the earlier
//! one has run on every path to here, and in SSA form its operands cannot have changed since. So a repeated
//! check goes too: the first would have stopped the program.

mod arithmetic;
mod logic;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Dominators, Predecessors};
use crate::ir::edit::Substitution;
use crate::{BinaryOp, Block, Body, Callee, Cond, Const, FuncId, Op, Terminator, Type, Value};

/// One rule may lead to another, by recursion, only this far.
const DEEPEST_REWRITE: u32 = 32;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    let mut numberer = Numberer {
        dominators: Dominators::of(body, &Predecessors::of(body)),
        use_counts: body.use_counts(),
        known: FxHashMap::with_capacity_and_hasher(body.size(), Default::default()),
        substitution: Substitution::default(),
        body,
        context,
        block: Block::ENTRY,
        line: 0,
        depth: 0,
        changed: false,
        cut_short: false,
    };
    for block in numberer.dominators.preorder() {
        numberer.visit(block);
    }
    let changed = numberer.changed;
    if numberer.cut_short {
        body.reorder();
    }
    changed
}

struct Numberer<'a> {
    body: &'a mut Body,
    context: &'a Context<'a>,
    dominators: Dominators,
    /// As they were when the pass began, which is good enough to judge whether a rule pays.
    use_counts: SecondaryMap<Value, u32>,
    /// The latest instruction of each form. In this order of visits, one that does not dominate the
    /// current block dominates no later one.
    known: FxHashMap<(Op, Type), (Block, Value)>,
    substitution: Substitution,
    block: Block,
    line: u32,
    /// How many rules are in the middle of being applied.
    depth: u32,
    changed: bool,
    /// Whether a check that always fails has ended a block early.
    cut_short: bool,
}

impl Numberer<'_> {
    fn visit(&mut self, block: Block) {
        self.block = block;
        let mut insts = std::mem::take(&mut self.body[block].insts).into_iter();
        while let Some(inst) = insts.next() {
            self.body[inst].op.map_operands(|operand| self.substitution.resolve(operand));
            self.line = self.body[inst].line;
            let result = self.number(inst);
            if result != inst {
                self.substitution.insert(inst, result);
                self.use_counts[result] += self.use_counts[inst];
                self.changed = true;
            }
            if self.always_fails(inst) {
                let terminator = std::mem::replace(&mut self.body[block].terminator, Terminator::Unreachable);
                let drops_anything = insts.len() > 0 || terminator != Terminator::Unreachable;
                self.cut_short |= drops_anything;
                self.changed |= drops_anything;
                return;
            }
        }
        self.body[block].terminator.map_operands(|operand| self.substitution.resolve(operand));
    }

    fn always_fails(&self, inst: Value) -> bool {
        let Op::Check { cond, .. } = self.body[inst].op else { return false };
        self.body.as_const(cond) == Some(Const::bool(false))
    }

    /// The value that stands for an instruction: itself, added to the block, if nothing better is known.
    fn number(&mut self, inst: Value) -> Value {
        if self.depth < DEEPEST_REWRITE
            && let Some(simpler) = self.simplify(inst)
        {
            return simpler;
        }
        let data = &self.body[inst];
        let repeatable = match data.op {
            Op::Call(..) => self.context.effect(self.body, inst).is_repeatable(),
            Op::Check { .. } => true,
            ref op => op.is_pure(),
        };
        if repeatable {
            let form = (data.op.clone(), data.ty);
            if let Some(earlier) = self.available(&form) {
                return earlier;
            }
            self.known.insert(form, (self.block, inst));
        }
        self.body[self.block].insts.push(inst);
        inst
    }

    fn available(&self, form: &(Op, Type)) -> Option<Value> {
        let &(block, value) = self.known.get(form)?;
        self.dominators.dominates(block, self.block).then_some(value)
    }

    fn simplify(&mut self, inst: Value) -> Option<Value> {
        let ty = self.body[inst].ty;
        match self.body[inst].op {
            Op::Unary(op, a) => self.simplify_unary(op, ty, a),
            Op::Binary(op, a, b) if op.commutes() && self.out_of_order(a, b) => {
                self.body[inst].op = Op::Binary(op, b, a);
                self.changed = true;
                self.simplify_binary(op, ty, b, a)
            }
            Op::Binary(op, a, b) => self.simplify_binary(op, ty, a, b),
            Op::Compare(cond, a, b) => self.simplify_comparison(cond, a, b),
            Op::Select(cond, a, b) => self.simplify_select(ty, cond, a, b),
            Op::Length(array) => match self.body[array].op {
                Op::NewArray(length) => Some(length),
                _ => None,
            },
            // Nothing uses a check's value, so any value will do to replace it.
            Op::Check { cond, .. } if self.body.as_const(cond) == Some(Const::bool(true)) => Some(cond),
            Op::Delete(freed) if self.body.as_const(freed) == Some(Const::Null) => Some(freed),
            Op::Call(callee, ref args) => {
                let function = self.known_callee(callee, args)?;
                Some(self.emit(Op::Call(Callee::Direct(function), args.clone()), ty))
            }
            _ => None,
        }
    }

    /// The function behind a constant function value, or a method of a record whose making is in sight.
    fn known_callee(&self, callee: Callee, args: &[Value]) -> Option<FuncId> {
        match callee {
            Callee::Indirect(function) => match self.body.as_const(function)? {
                Const::Func(function) => Some(function),
                _ => None,
            },
            Callee::Method(slot) => match (&self.body[args[0]].op, self.body[args[0]].ty) {
                (Op::New | Op::Local, Type::Record(record)) => {
                    Some(self.context.decls[record].methods[slot as usize])
                }
                _ => None,
            },
            Callee::Direct(_) | Callee::Builtin(_) => None,
        }
    }

    /// The value of a new operation, which is simplified and numbered like any other.
    fn emit(&mut self, op: Op, ty: Type) -> Value {
        let inst = self.body.add_value(op, ty, self.line);
        self.depth += 1;
        let result = self.number(inst);
        self.depth -= 1;
        result
    }

    fn binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Value {
        self.emit(Op::Binary(op, a, b), self.body[a].ty)
    }

    fn binary_with_int(&mut self, op: BinaryOp, a: Value, int: i64) -> Value {
        let b = self.body.int(self.body[a].ty, int);
        self.binary(op, a, b)
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) -> Value {
        self.emit(Op::Compare(cond, a, b), Type::Bool)
    }

    fn used_once(&self, value: Value) -> bool {
        self.use_counts[value] <= 1
    }

    /// Whether operands should be swapped to reach the one order that equal forms share: constants last.
    fn out_of_order(&self, a: Value, b: Value) -> bool {
        let rank = |value: Value| (self.body.as_const(value).is_some(), value);
        rank(a) > rank(b)
    }
}
