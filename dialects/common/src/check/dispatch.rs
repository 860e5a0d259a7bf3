//! Dynamic dispatch: each class has a table of its methods, the vtable, and a call names a slot in it.

use super::Checker;
use crate::Span;
use crate::typed::{Callee, Expr, ExprKind, FunctionId, RecordId};

impl Checker<'_, '_> {
    /// Starts a class's vtable as a copy of its parent's, which must be complete.
    pub fn inherit_vtable(&mut self, class: RecordId) {
        let records = &mut self.program.records;
        if let Some(parent) = records[class].parent {
            records[class].table = records[parent].table.clone();
        }
    }

    /// Puts a method in its class's vtable: in the slot of the one that it overrides, or else in a new one.
    pub fn give_slot(&mut self, class: RecordId, method: FunctionId, overridden: Option<FunctionId>) {
        let vtable = &mut self.program.records[class].table;
        let slot = match overridden {
            Some(overridden) => {
                let slot = self.program.functions[overridden].slot;
                vtable[slot as usize] = method;
                slot
            }
            None => {
                vtable.push(method);
                vtable.len() as u32 - 1
            }
        };
        self.program.functions[method].slot = slot;
    }

    /// A call of `method` or whatever overrides it, with a receiver and arguments that are checked already.
    pub fn dispatched_call(&self, method: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
        let method = &self.program.functions[method];
        ExprKind::Call(Callee::Dispatched(method.slot), arguments).typed(method.result, span)
    }
}
