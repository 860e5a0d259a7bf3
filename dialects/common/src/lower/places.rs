//! Where values are kept: variables, fields, elements and the targets of references.

use polyc_ir::{self as ir, Place, Value};

use super::Lowering;
use crate::Span;
use crate::typed::{Expr, ExprKind, Storage, Type, VariableId};

/// Where a local variable lives.
#[derive(Clone, Copy)]
pub(super) enum Location {
    /// In SSA values.
    Register(ir::Variable),
    /// In this cell.
    Cell(Value),
}

/// A place whose operands are evaluated, but not yet checked.
pub(super) enum Target {
    Register(ir::Variable),
    /// Memory that needs no check.
    Safe(Place),
    Field(Value, ir::FieldId, Span),
    Element(Value, Value, Span),
}

/// A place that is ready to be read or written.
enum Checked {
    Register(ir::Variable),
    Memory(Place),
}

impl Lowering<'_, '_> {
    /// Starts a variable's life.
    pub(super) fn declare(&mut self, id: VariableId, initial: Option<Value>) {
        let variable = &self.program.variables[id];
        let ty = variable.ty;
        let is_global = variable.storage == Storage::Global;
        if !is_global && !variable.shared {
            let ty = self.ir_type(ty);
            let register = self.builder.declare(ty, initial);
            self.locations.insert(id, Location::Register(register));
            return;
        }
        if variable.shared {
            let record = self.declarations.cell(self.builder.decls(), ty).record;
            if is_global {
                let cell = self.builder.new_record(record);
                self.builder.store(Place::Global(self.declarations.globals[&id]), cell);
            } else {
                let cell = self.builder.local_record(record);
                self.locations.insert(id, Location::Cell(cell));
            }
        }
        if let Some(initial) = initial {
            let target = self.variable(id);
            self.store(target, initial);
        }
    }

    /// What reaches a variable from elsewhere: its cell or, if it never changes, its value.
    pub(super) fn handle(&mut self, id: VariableId) -> Value {
        match self.locations.get(&id) {
            Some(&Location::Cell(cell)) => cell,
            Some(&Location::Register(register)) => self.builder.read(register),
            None => self.builder.load(Place::Global(self.declarations.globals[&id])),
        }
    }

    /// Takes the [`handle`](Self::handle) that a caller passed for a captured variable.
    pub(super) fn receive_capture(&mut self, id: VariableId, handle: Value) {
        if self.program.variables[id].shared {
            self.locations.insert(id, Location::Cell(handle));
        } else {
            self.declare(id, Some(handle));
        }
    }

    /// Evaluates the operands of a place.
    pub(super) fn target(&mut self, place: &Expr) -> Target {
        match &place.kind {
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Field(record, field) if self.is_this(record) => {
                Target::Safe(Place::Field(self.value(record), self.declarations.fields[*field]))
            }
            ExprKind::Field(record, field) => {
                Target::Field(self.value(record), self.declarations.fields[*field], Span::at(place.span.end))
            }
            ExprKind::Element(operands) => {
                Target::Element(self.value(&operands[0]), self.value(&operands[1]), operands[1].span)
            }
            ExprKind::Deref(reference) => {
                let cell = self.value(reference);
                self.content(cell, place.ty, place.span)
            }
            _ => unreachable!("checkers assign only to places"),
        }
    }

    /// The variable of type `ty` that a reference is bound to.
    pub(super) fn content(&mut self, reference: Value, ty: Type, span: Span) -> Target {
        Target::Field(reference, self.declarations.cell(self.builder.decls(), ty).content, span)
    }

    pub(super) fn load(&mut self, target: Target) -> Value {
        match self.check(target) {
            Checked::Memory(memory) => self.builder.load(memory),
            Checked::Register(register) => self.builder.read(register),
        }
    }

    pub(super) fn store(&mut self, target: Target, value: Value) {
        match self.check(target) {
            Checked::Memory(memory) => self.builder.store(memory, value),
            Checked::Register(register) => self.builder.write(register, value),
        }
    }

    fn variable(&mut self, id: VariableId) -> Target {
        let variable = &self.program.variables[id];
        if variable.shared {
            let content = self.declarations.cell(self.builder.decls(), variable.ty).content;
            return Target::Safe(Place::Field(self.handle(id), content));
        }
        match self.locations.get(&id) {
            Some(&Location::Register(register)) => Target::Register(register),
            Some(Location::Cell(_)) => unreachable!("only a shared variable has a cell"),
            None => Target::Safe(Place::Global(self.declarations.globals[&id])),
        }
    }

    /// Makes a target's null and bounds checks.
    fn check(&mut self, target: Target) -> Checked {
        match target {
            Target::Register(register) => Checked::Register(register),
            Target::Safe(place) => Checked::Memory(place),
            Target::Field(record, field, span) => {
                self.locate(span);
                Checked::Memory(self.builder.field(record, field))
            }
            Target::Element(array, index, span) => {
                self.locate(span);
                Checked::Memory(if self.program.conventions.demands_bounds_checks {
                    self.builder.with_required_checks(|builder| builder.element(array, index))
                } else {
                    self.builder.element(array, index)
                })
            }
        }
    }
}
