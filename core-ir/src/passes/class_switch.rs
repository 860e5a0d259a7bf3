//! Guarded devirtualisation: a method call that can reach only a few methods becomes a test of the receiver's
//! class, and a direct call of each. Those can then be inlined.
//!
//! ```text
//! record %Shape () methods (@shape_area)          record %Shape (class: i32)
//! record %Square extends %Shape ()                record %Square extends %Shape ()
//!     methods (@square_area)
//!
//! square: %Square = new                           square: %Square = new
//!                                          =>     store square->class, 1
//!
//! area = call_method 0(shape)                     if (shape->class < 1) area = call @shape_area(shape)
//!                                                 else area = call @square_area(shape)
//! ```
//!
//! The IR cannot look at a vtable, so each record is given its class's number instead. That is done only if
//! every call in the hierarchy can be rewritten, so that the number takes the place of the vtable pointer.
//! It is sound because the module is the whole program, so every class that a receiver can have is known.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::Checks;
use super::devirtualise::{call_directly, classes_made};
use crate::analysis::{CallGraph, Heat, Loops};
use crate::{
    Block, Body, Callee, Cond, Decls, Edge, FieldId, FuncId, Module, Op, Place, RecordId, Terminator, Type,
    Value,
};

/// Two tests choose among this many. More would cost more than the vtable does.
const MOST_CASES: usize = 4;
/// The most calls that are rewritten for one hierarchy.
const MOST_CALLS: usize = 32;

/// The classes from `first` up to the next case's have this method.
#[derive(Clone, Copy)]
struct Case {
    first: RecordId,
    method: FuncId,
}

/// A call through a vtable.
struct DynamicCall {
    function: FuncId,
    inst: Value,
    /// The receiver's static type.
    receiver: RecordId,
    slot: usize,
    loop_depth: u32,
}

/// What is to be rewritten.
#[derive(Default)]
struct Plan {
    /// For each class of a chosen hierarchy, the field that holds its number.
    number_fields: SecondaryMap<RecordId, Option<FieldId>>,
    switches: FxHashMap<(FuncId, Value), Vec<Case>>,
}

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let plan = choose(module);
    if plan.switches.is_empty() {
        return false;
    }
    for (function, body) in module.bodies.iter_mut() {
        for block in body.blocks() {
            rewrite_block(&module.decls, &plan, function, body, block);
        }
        body.reorder();
    }
    true
}

/// Chooses the hierarchies, and swaps their vtables for a field.
fn choose(module: &mut Module) -> Plan {
    let mut plan = Plan::default();
    let calls_by_root = dynamic_calls(module);
    if calls_by_root.is_empty() {
        return plan;
    }
    let heat = Heat::of(module, &CallGraph::of(module));
    let is_made = classes_made(module);
    let decls = &mut module.decls;
    let mut members: SecondaryMap<RecordId, Vec<RecordId>> = SecondaryMap::new();
    for class in decls.records.keys() {
        members[decls.root(class)].push(class);
    }

    for (root, calls) in calls_by_root {
        let is_hot = calls.iter().any(|call| heat.is_hot(call.function, call.loop_depth));
        if !is_hot || calls.len() > MOST_CALLS {
            continue;
        }
        let made: Vec<RecordId> = members[root].iter().copied().filter(|&class| is_made[class]).collect();
        let switches: Vec<_> =
            calls.iter().map(|call| ((call.function, call.inst), cases(decls, &made, call))).collect();
        if switches.iter().all(|(_, cases)| (1..=MOST_CASES).contains(&cases.len())) {
            plan.switches.extend(switches);
            let field = decls.add_field(root, "class", Type::I32);
            for &class in &members[root] {
                plan.number_fields[class] = Some(field);
                decls.set_methods(class, Vec::new());
            }
        }
    }
    plan
}

/// The calls in each hierarchy, by its root.
fn dynamic_calls(module: &Module) -> BTreeMap<RecordId, Vec<DynamicCall>> {
    let mut calls: BTreeMap<RecordId, Vec<DynamicCall>> = BTreeMap::new();
    for (function, body) in module.functions() {
        let mut loops = None;
        for block in body.blocks() {
            for &inst in &body[block].insts {
                if let Op::Call(Callee::Method(slot), ref args) = body[inst].op
                    && let Type::Record(receiver) = body[args[0]].ty
                {
                    let loop_depth = loops.get_or_insert_with(|| Loops::of(body)).depth(block);
                    let call = DynamicCall { function, inst, receiver, slot: slot as usize, loop_depth };
                    calls.entry(module.decls.root(receiver)).or_default().push(call);
                }
            }
        }
    }
    calls
}

/// Where a call may go, in the order of the classes' numbers. Neighbours with one method share a case.
fn cases(decls: &Decls, made: &[RecordId], call: &DynamicCall) -> Vec<Case> {
    let possible = made.iter().filter(|&&class| decls.fits(Type::Record(class), Type::Record(call.receiver)));
    let mut cases: Vec<Case> =
        possible.map(|&class| Case { first: class, method: decls[class].methods[call.slot] }).collect();
    cases.dedup_by_key(|case| case.method);
    cases
}

fn class_number(body: &mut Body, class: RecordId) -> Value {
    body.int(Type::I32, class.index() as i64)
}

fn rewrite_block(decls: &Decls, plan: &Plan, function: FuncId, body: &mut Body, mut block: Block) {
    for inst in std::mem::take(&mut body[block].insts) {
        if let Some(cases) = plan.switches.get(&(function, inst)) {
            block = Switch::replace_call(decls, plan, body, block, inst, cases);
            continue;
        }
        body[block].insts.push(inst);
        if let (Op::New | Op::Local, Type::Record(class)) = (&body[inst].op, body[inst].ty)
            && let Some(field) = plan.number_fields[class]
        {
            let number = class_number(body, class);
            body.append(block, Op::Store(Place::Field(inst, field), number), Type::Void, body[inst].line);
        }
    }
}

/// One call, as it is being rewritten.
struct Switch<'a> {
    decls: &'a Decls,
    call: Value,
    /// The number of the receiver's class.
    number: Value,
    /// Where the cases meet again.
    join: Block,
}

impl Switch<'_> {
    /// Ends `block` with the switch, and gives the block in which the code goes on.
    fn replace_call(
        decls: &Decls,
        plan: &Plan,
        body: &mut Body,
        block: Block,
        call: Value,
        cases: &[Case],
    ) -> Block {
        let Op::Call(_, ref args) = body[call].op else { unreachable!("the plan names a call") };
        let field = plan.number_fields[cases[0].first].expect("the receiver's hierarchy was chosen");
        let number = body.append(block, Op::Load(Place::Field(args[0], field)), Type::I32, body[call].line);
        let join = body.add_block();
        body[join].terminator = std::mem::take(&mut body[block].terminator);
        body[join].cold = body[block].cold;
        Switch { decls, call, number, join }.search(body, block, cases);

        // The call's users now read the result of whichever case ran.
        body[call].op = Op::Param;
        if body[call].ty != Type::Void {
            body[join].params.push(call);
        }
        join
    }

    /// Writes a binary search for the case that applies.
    fn search(&self, body: &mut Body, block: Block, cases: &[Case]) {
        body[block].cold = body[self.join].cold;
        if let [only] = cases {
            let direct = body.values.push(body[self.call].clone());
            call_directly(self.decls, body, block, direct, only.method);
            body[block].insts.push(direct);
            let result = (body[direct].ty != Type::Void).then_some(direct);
            body[block].terminator =
                Terminator::Jump(Edge { target: self.join, args: result.into_iter().collect() });
            return;
        }
        let (lower, upper) = cases.split_at(cases.len() / 2);
        let boundary = class_number(body, upper[0].first);
        let is_lower = body.compare(block, Cond::Lt, self.number, boundary);
        let (if_lower, if_upper) = (body.add_block(), body.add_block());
        body[block].terminator = Terminator::Branch(is_lower, [if_lower.into(), if_upper.into()]);
        self.search(body, if_lower, lower);
        self.search(body, if_upper, upper);
    }
}
