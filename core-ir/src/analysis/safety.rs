//! The two questions that a pass asks before it moves an instruction.
//!
//! *May it stop the program?* Then it must keep its place among the others that may, or the program
//! would end with the wrong error or the wrong output. [`may_stop`] answers.
//!
//! *May it be speculated*, that is, run on a path where the program would not have run it? Only if it
//! cannot fault there, and gives a value of its type. [`Safety::speculation`] answers.
//!
//! A load that is not through null may still be unsafe. A program may keep a *dangling* reference, to a
//! deleted record or a dead local, so long as it never follows it. That memory may be unmapped, or hold
//! another record's integer where the load expects a reference.

use rustc_hash::FxHashSet;

use crate::{Body, Callee, Decls, Module, Op, Place, Type, UnaryOp, Value};

/// Whether an operation may itself end the program. What a function of the module may do when it is
/// called is summed up by [`Effects`](super::Effects).
pub(crate) fn may_stop(op: &Op) -> bool {
    match op {
        Op::Check { .. } => true,
        // The heap may run out.
        Op::New | Op::NewArray(_) => true,
        // The input may be bad, and the output may fail.
        Op::Call(Callee::Builtin(builtin), _) => !builtin.info().pure,
        Op::Call(Callee::Direct(_) | Callee::Indirect(_) | Callee::Method(_), _) => false,
        // These rely on the checks that came before them.
        Op::Binary(..) | Op::Load(_) | Op::Store(..) | Op::Length(_) => false,
        Op::Param | Op::Const(_) | Op::Unary(..) | Op::Compare(..) | Op::Select(..) => false,
        Op::Local | Op::Delete(_) => false,
    }
}

/// When an instruction may run although the program would not have run it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Speculation {
    Safe,
    /// It reads through this reference, which is either null or good.
    IfNotNull(Value),
    /// It reads through this reference, which may dangle. Only the program's own access through the
    /// reference, with nothing freed since, shows that it does not.
    IfJustFollowed(Value),
    Never,
}

/// What a whole module lets its passes speculate.
pub(crate) struct Safety {
    /// The types whose references may dangle. A record stands for its whole hierarchy, by its root.
    dangling: FxHashSet<Type>,
}

impl Safety {
    pub(crate) fn of(module: &Module) -> Safety {
        let decls = &module.decls;
        let mut dangling = FxHashSet::default();
        let mut locals = FxHashSet::default();
        // A reference can outlive a function's frame only by being returned or stored.
        let mut outliving = FxHashSet::default();
        for (function, body) in module.functions() {
            outliving.insert(family(decls, decls.signature(function).result));
            for inst in body.insts() {
                let (set, value) = match body[inst].op {
                    Op::Delete(freed) => (&mut dangling, freed),
                    Op::Local => (&mut locals, inst),
                    Op::Store(_, stored) if body[stored].ty.is_reference() => (&mut outliving, stored),
                    _ => continue,
                };
                set.insert(family(decls, body[value].ty));
            }
        }
        dangling.extend(locals.intersection(&outliving));
        Safety { dangling }
    }

    pub(crate) fn speculation(&self, decls: &Decls, body: &Body, inst: Value) -> Speculation {
        let ty = body[inst].ty;
        match body[inst].op {
            Op::Binary(op, _, divisor) if op.divides() && ty.is_int() => match body.as_int(divisor) {
                Some(0) | None => Speculation::Never,
                Some(_) => Speculation::Safe,
            },
            // A downcast holds only under the test that led to it.
            Op::Unary(UnaryOp::Convert, _) if ty.is_reference() => Speculation::Never,
            Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) => Speculation::Safe,
            Op::Call(Callee::Builtin(builtin), _) if builtin.info().pure => Speculation::Safe,
            Op::Load(place) => self.access(decls, body, place),
            Op::Length(array) => self.through(decls, body, array),
            Op::Param | Op::Const(_) | Op::Store(..) | Op::Check { .. } | Op::Call(..) => Speculation::Never,
            Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => Speculation::Never,
        }
    }

    /// When a place may be read, or given back the value that it held.
    pub(crate) fn access(&self, decls: &Decls, body: &Body, place: Place) -> Speculation {
        match place {
            Place::Global(_) => Speculation::Safe,
            Place::Field(record, _) => self.through(decls, body, record),
            // The index may be out of bounds.
            Place::Element(..) => Speculation::Never,
        }
    }

    /// Whether a reference may be to memory that has been freed.
    pub(crate) fn may_dangle(&self, decls: &Decls, body: &Body, reference: Value) -> bool {
        self.dangling.contains(&family(decls, body[reference].ty))
    }

    fn through(&self, decls: &Decls, body: &Body, reference: Value) -> Speculation {
        if self.may_dangle(decls, body, reference) {
            Speculation::IfJustFollowed(reference)
        } else {
            Speculation::IfNotNull(reference)
        }
    }
}

/// One type for all those through which the same memory can be reached.
fn family(decls: &Decls, ty: Type) -> Type {
    match ty {
        Type::Record(record) => Type::Record(decls.root(record)),
        other => other,
    }
}
