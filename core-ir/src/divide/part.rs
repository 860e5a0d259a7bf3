//! Copies one run of a function's blocks into a body of its own.

use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{Plan, RETURN, label_of, switch};
use crate::{Block, Body, Decls, Edge, FieldId, Op, Place, Terminator, Type, Value};

pub(super) fn extract(decls: &Decls, whole: &Body, plan: &Plan, blocks: Range<usize>) -> Body {
    let mut body = Body::default();
    let entry = body.add_block();
    let [frame, label] = [Type::Record(plan.frame), Type::I32].map(|ty| body.add_param(entry, ty));
    let blocks: Vec<_> = blocks.map(|original| (Block::new(original), body.add_block())).collect();
    let mut part = Part { decls, whole, plan, body, frame, blocks: &blocks, copies: FxHashMap::default() };
    for &(original, copy) in &blocks {
        part.copy_block(original, copy);
    }

    let entries = blocks.iter().filter(|&&(original, _)| plan.is_entry(original));
    let cases: Vec<_> =
        entries.map(|&(original, copy)| (label_of(original), part.way_in(original, copy))).collect();
    let mut body = part.body;
    body[entry].terminator = Terminator::Jump(switch(&mut body, label, &cases).into());
    body.reorder();
    body
}

struct Part<'a> {
    decls: &'a Decls,
    whole: &'a Body,
    plan: &'a Plan,
    body: Body,
    frame: Value,
    /// Each of the part's blocks, and its copy.
    blocks: &'a [(Block, Block)],
    copies: FxHashMap<Value, Value>,
}

impl Part<'_> {
    fn copy_block(&mut self, original: Block, block: Block) {
        let whole = self.whole;
        let data = &whole[original];
        for &param in &data.params {
            let copy = self.body.add_param(block, whole[param].ty);
            self.define(block, param, copy);
        }
        for &inst in &data.insts {
            let mut op = whole[inst].op.clone();
            op.map_operands(|operand| self.fetch(original, block, operand));
            let copy = match op {
                Op::Local => self.clear_local(block, inst),
                op => self.body.append(block, op, whole[inst].ty, whole[inst].line),
            };
            self.define(block, inst, copy);
        }

        let mut terminator = data.terminator.clone();
        terminator.map_operands(|operand| self.fetch(original, block, operand));
        for edge in terminator.edges_mut() {
            *edge = self.redirect(original, edge);
        }
        if let Terminator::Return(result) = terminator {
            if let (Some(field), Some(value)) = (self.plan.result, result) {
                self.store(block, field, value);
            }
            terminator = self.go_on_at(RETURN);
        }
        let copy = &mut self.body[block];
        copy.terminator = terminator;
        copy.line = data.line;
        copy.cold = data.cold;
    }

    fn define(&mut self, block: Block, original: Value, copy: Value) {
        self.copies.insert(original, copy);
        if let Some(field) = self.plan.try_field(original) {
            self.store(block, field, copy);
        }
    }

    /// An operand of the block `user`, whose copy is `block`.
    fn fetch(&mut self, user: Block, block: Block, operand: Value) -> Value {
        match self.whole.as_const(operand) {
            Some(constant) => self.body.constant(self.whole[operand].ty, constant),
            None if self.plan.is_at_hand(operand, user) => self.copies[&operand],
            None => self.load(block, operand),
        }
    }

    /// The record was made along with the frame, and only has to start afresh.
    fn clear_local(&mut self, block: Block, local: Value) -> Value {
        let decls = self.decls;
        let record = self.load(block, local);
        let Type::Record(kind) = self.whole[local].ty else { unreachable!("a local is a record") };
        for field in decls.all_fields(kind) {
            let zero = self.body.zero(decls[field].ty);
            self.body.append(block, Op::Store(Place::Field(record, field), zero), Type::Void, 0);
        }
        record
    }

    /// An edge that leaves passes its arguments in the frame.
    fn redirect(&mut self, from: Block, edge: &Edge) -> Edge {
        if !self.plan.leaves(from, edge.target) {
            let (_, target) = self.blocks[edge.target.index() - self.blocks[0].0.index()];
            return Edge { target, args: edge.args.clone() };
        }
        let block = self.body.add_block();
        for (&param, &arg) in self.whole[edge.target].params.iter().zip(&edge.args) {
            self.store(block, self.plan.field(param), arg);
        }
        self.body[block].terminator = self.go_on_at(label_of(edge.target));
        block.into()
    }

    /// A block that takes an entry's arguments from the frame.
    fn way_in(&mut self, entry: Block, target: Block) -> Block {
        let block = self.body.add_block();
        let args = self.whole[entry].params.iter().map(|&param| self.load(block, param)).collect();
        self.body[block].terminator = Terminator::Jump(Edge { target, args });
        block
    }

    fn go_on_at(&mut self, label: i64) -> Terminator {
        Terminator::Return(Some(self.body.int(Type::I32, label)))
    }

    fn load(&mut self, block: Block, original: Value) -> Value {
        let place = Place::Field(self.frame, self.plan.field(original));
        self.body.append(block, Op::Load(place), self.whole[original].ty, 0)
    }

    fn store(&mut self, block: Block, field: FieldId, value: Value) {
        self.body.append(block, Op::Store(Place::Field(self.frame, field), value), Type::Void, 0);
    }
}
