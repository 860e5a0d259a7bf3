//! Gives arrays that never mix types of their own, so that alias analysis by type tells them apart.
//!
//! Wherever an array flows from one holder to another, the two are put in one class (Steensgaard,
//! "Points-to analysis in almost linear time"). Each class then gets its own variety of the type.

use cranelift_entity::EntityRef;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Checks;
use crate::{
    Body, Callee, Const, Decls, FieldId, FuncId, GlobalId, Module, Op, Place, Signature, Terminator, Type,
    Value,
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

pub(super) fn run(module: &mut Module, _: Checks) {
    if !module.functions().any(|(_, body)| body.insts().any(|inst| matches!(body[inst].op, Op::NewArray(_))))
    {
        return;
    }
    module.bodies.values_mut().for_each(separate_nulls);
    let mut classes = Classes::default();
    for (function, body) in module.functions() {
        follow_flows(module, function, body, &mut classes);
    }
    for &method in module.decls.records().flat_map(|(_, record)| &record.methods) {
        fix_signature(module, method, &mut classes);
    }
    retype(module, &mut classes);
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
            Op::Select(_, a, b) => [a, b].into_iter().for_each(|arm| flow(arm, own(inst))),
            Op::Call(Callee::Direct(callee), ref args) => {
                args.iter()
                    .zip(module.bodies[callee].params())
                    .for_each(|(&arg, &param)| flow(arg, Holder::Value(callee, param)));
                flow(inst, Holder::Result(callee));
            }
            Op::Call(_, ref args) => args.iter().chain([&inst]).for_each(|&value| flow(value, Holder::Fixed)),
            _ => {}
        }
    }
    for terminator in body.blocks.values().map(|block| &block.terminator) {
        if let Terminator::Return(Some(result)) = *terminator {
            flow(result, Holder::Result(function));
        }
        for edge in terminator.edges() {
            edge.args.iter().zip(&body[edge.target].params).for_each(|(&arg, &param)| flow(arg, own(param)));
        }
    }
}

fn retype(module: &mut Module, classes: &mut Classes) {
    let (decls, fixed) = (&mut module.decls, classes.of(Holder::Fixed));
    // Numbers that an earlier run gave, and that now stand in a fixed place, must not be given again.
    let mut next = decls.last_variety();
    let mut numbers: FxHashMap<usize, u32> = FxHashMap::default();
    let mut variety = |decls: &mut Decls, holder: Holder, ty: Type| {
        let Type::Array(array) = ty else { return ty };
        let class = classes.of(holder);
        if class == fixed {
            return ty;
        }
        let number = numbers.entry(class).or_insert_with(|| {
            next = next.wrapping_add(1);
            next
        });
        decls.variety_of(array, *number)
    };
    for field in (0..decls.fields.len()).map(FieldId::new) {
        decls.fields[field].ty = variety(decls, Holder::Field(field), decls[field].ty);
    }
    for global in (0..decls.globals.len()).map(GlobalId::new) {
        decls.globals[global].ty = variety(decls, Holder::Global(global), decls[global].ty);
    }
    for (function, body) in module.bodies.iter_mut() {
        for (value, inst) in &mut body.values {
            inst.ty = variety(decls, Holder::Value(function, value), inst.ty);
        }
        let params = body.params().iter().map(|&param| body[param].ty).collect();
        let result = variety(decls, Holder::Result(function), decls.signature(function).result);
        decls.set_signature(function, Signature { params, result });
        body.rebuild();
    }
}
