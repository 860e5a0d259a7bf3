//! The checks that only a [sanitised](crate::Module::sanitize) module has.
//!
//! SSA form keeps no trace of a variable, so the interpreter cannot tell that one is unset. Instead,
//! each variable that starts unset gets a bool beside it, which writes set and reads check.

use polyc_abi::Trap;

use super::FunctionBuilder;
use crate::{Cond, Op, Type, Value, Variable};

impl FunctionBuilder<'_> {
    pub(super) fn note_unset(&mut self, variable: Variable) {
        if self.module.sanitize {
            let no = self.bool(false);
            let shadow = self.declare(Type::Bool, Some(no));
            self.shadows.insert(variable, shadow);
        }
    }

    pub(super) fn note_set(&mut self, variable: Variable, value: Value) {
        if let Some(&shadow) = self.shadows.get(&variable) {
            let yes = self.bool(true);
            self.write(shadow, yes);
        }
        // To assign a call's result is to use it, even if the variable is never read.
        if self.module.sanitize && matches!(self.body[value].op, Op::Call(..)) {
            self.compare(Cond::Eq, value, value);
        }
    }

    pub(super) fn check_set(&mut self, variable: Variable) {
        if let Some(&shadow) = self.shadows.get(&variable) {
            let is_set = self.read(shadow);
            self.check(is_set, Trap::UnsetVariable);
        }
    }

    /// The interpreter excuses this check when the caller has no use for the result.
    pub(super) fn note_missing_result(&mut self) {
        if self.module.sanitize {
            let no = self.bool(false);
            self.check(no, Trap::MissingResult);
        }
    }
}
