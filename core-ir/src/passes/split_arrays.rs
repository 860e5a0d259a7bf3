//! Points-to analysis for arrays: gives arrays that never mix types of their own, so that type-based alias
//! analysis tells them apart.
//!
//! ```text
//! a: [i32] = new_array n              a: [i32, 1] = new_array n
//! b: [i32] = new_array n        =>    b: [i32, 2] = new_array n
//! call @copy(a, b)                    call @copy(a, b)        where a store to b now leaves a alone
//! ```
//!
//! Wherever an array flows from one holder to another, the two are put in one class (Steensgaard,
//! "Points-to analysis in almost linear time"). Each class then gets its own variety of the type. That is
//! sound because an array reaches a holder only by such flows, so two classes never hold the same array.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Checks;
use crate::{
    Block, Body, Callee, Const, Decls, FieldId, FuncId, GlobalId, Module, Op, Place, Signature, Terminator,
    Type, Value,
};

/// Something that can hold an array.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Value(FuncId, Value),
    Result(FuncId),
    Field(FieldId),
    Global(GlobalId),
    /// Everything whose type cannot change: the runtime, function values, methods and other arrays.
    Fixed,
}

#[derive(Default)]
struct Classes {
    numbers: FxHashMap<Holder, usize>,
    sets: UnionFind<usize>,
}

impl Classes {
    fn number(&mut self, holder: Holder) -> usize {
        *self.numbers.entry(holder).or_insert_with(|| self.sets.new_set())
    }

    fn join(&mut self, a: Holder, b: Holder) {
        let (a, b) = (self.number(a), self.number(b));
        self.sets.union(a, b);
    }

    fn of(&mut self, holder: Holder) -> usize {
        let number = self.number(holder);
        self.sets.find_mut(number)
    }
}

fn is_array(ty: Type) -> bool {
    matches!(ty, Type::Array(_))
}

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let makes_arrays = |body: &Body| body.insts().any(|inst| matches!(body[inst].op, Op::NewArray(_)));
    if !module.bodies.values().any(makes_arrays) {
        return false;
    }
    for body in module.bodies.values_mut() {
        separate_nulls(body);
    }
    let mut classes = Classes::default();
    for (function, body) in module.functions() {
        follow_flows(module, function, body, &mut classes);
    }
    for method in module.decls.vtable_entries() {
        fix_signature(module, method, &mut classes);
    }
    retype(module, classes)
}

/// One null constant would join all its users' classes, so each use gets its own for now.
fn separate_nulls(body: &mut Body) {
    body.rebuild();
    for block in body.blocks() {
        body.map_uses(block, |body, value| match body.as_const(value) {
            Some(null) if is_array(body[value].ty) => body.add_value(Op::Const(null), body[value].ty, 0),
            _ => value,
        });
    }
}

fn fix_signature(module: &Module, function: FuncId, classes: &mut Classes) {
    classes.join(Holder::Result(function), Holder::Fixed);
    for &param in module.bodies[function].params() {
        classes.join(Holder::Value(function, param), Holder::Fixed);
    }
}

fn follow_flows(module: &Module, function: FuncId, body: &Body, classes: &mut Classes) {
    body.for_each_use(|_, value| {
        if let Some(Const::Func(referred)) = body.as_const(value) {
            fix_signature(module, referred, classes);
        }
    });
    let own = |value: Value| Holder::Value(function, value);
    let mut flow = |value: Value, holder: Holder| {
        if is_array(body[value].ty) {
            classes.join(own(value), holder);
        }
    };
    let holder = |place: Place| match place {
        Place::Global(global) => Holder::Global(global),
        Place::Field(_, field) => Holder::Field(field),
        Place::Element(..) => Holder::Fixed,
    };
    for inst in body.insts() {
        match body[inst].op {
            Op::Load(place) => flow(inst, holder(place)),
            Op::Store(place, value) => flow(value, holder(place)),
            Op::Compare(_, a, b) => flow(a, own(b)),
            Op::Select(_, if_true, if_false) => {
                flow(if_true, own(inst));
                flow(if_false, own(inst));
            }
            Op::Call(Callee::Direct(callee), ref args) => {
                for (&arg, &param) in args.iter().zip(module.bodies[callee].params()) {
                    flow(arg, Holder::Value(callee, param));
                }
                flow(inst, Holder::Result(callee));
            }
            Op::Call(_, ref args) => {
                for &arg in args {
                    flow(arg, Holder::Fixed);
                }
                flow(inst, Holder::Fixed);
            }
            Op::Length(_) | Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => {}
            Op::Param | Op::Const(_) | Op::Unary(..) | Op::Binary(..) | Op::Check { .. } => {}
        }
    }
    for terminator in body.blocks.values().map(|block| &block.terminator) {
        if let Terminator::Return(Some(result)) = *terminator {
            flow(result, Holder::Result(function));
        }
        for edge in terminator.edges() {
            for (&arg, &param) in edge.args.iter().zip(&body[edge.target].params) {
                flow(arg, own(param));
            }
        }
    }
}

/// Hands out a variety to each class.
struct Varieties {
    classes: Classes,
    fixed_class: usize,
    numbers: FxHashMap<usize, u32>,
    last_number: u32,
}

impl Varieties {
    /// The new type of a holder whose type was `ty`.
    fn type_of(&mut self, decls: &mut Decls, holder: Holder, ty: Type) -> Type {
        let Type::Array(array) = ty else { return ty };
        let class = self.classes.of(holder);
        if class == self.fixed_class {
            return ty;
        }
        let number = self.numbers.entry(class).or_insert_with(|| {
            self.last_number = self.last_number.wrapping_add(1);
            self.last_number
        });
        decls.variety_of(array, *number)
    }
}

/// Says whether any type changed.
fn retype(module: &mut Module, mut classes: Classes) -> bool {
    let decls = &mut module.decls;
    let mut varieties = Varieties {
        fixed_class: classes.of(Holder::Fixed),
        classes,
        numbers: FxHashMap::default(),
        // Numbers that an earlier run gave, and that now stand in a fixed place, must not be given again.
        last_number: decls.last_variety(),
    };
    let mut changed = false;
    for field in decls.fields.keys() {
        let ty = varieties.type_of(decls, Holder::Field(field), decls[field].ty);
        changed |= ty != decls[field].ty;
        decls.fields[field].ty = ty;
    }
    for global in decls.globals.keys() {
        let ty = varieties.type_of(decls, Holder::Global(global), decls[global].ty);
        changed |= ty != decls[global].ty;
        decls.globals[global].ty = ty;
    }
    for (function, body) in module.bodies.iter_mut() {
        let use_counts = body.use_counts();
        for (value, inst) in &mut body.values {
            let ty = varieties.type_of(decls, Holder::Value(function, value), inst.ty);
            // The nulls that `separate_nulls` replaced are no longer part of the code.
            let is_replaced_null = matches!(inst.op, Op::Const(_)) && use_counts[value] == 0;
            changed |= ty != inst.ty && !is_replaced_null;
            inst.ty = ty;
        }
        let old_result = decls.signature(function).result;
        let result = varieties.type_of(decls, Holder::Result(function), old_result);
        changed |= result != old_result;
        decls.set_signature(function, Signature { params: body.param_types(Block::ENTRY), result });
        // This makes equal constants one value again.
        body.rebuild();
    }
    changed
}
