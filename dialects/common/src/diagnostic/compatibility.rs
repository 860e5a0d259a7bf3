//! Keeps `Diagnostic::facts` working for the programs that use it. Nothing in polyc reads it.

#![expect(deprecated)]

use super::{Diagnostic, Mismatch};
use crate::wording::counted;

impl Diagnostic {
    /// Records the names and types that the message mentions.
    #[deprecated(note = "use `mismatch`")]
    pub fn facts<const N: usize>(mut self, facts: [&str; N]) -> Diagnostic {
        self.facts = facts.map(String::from).into();
        self
    }

    pub(super) fn mirror_in_facts(&mut self, mismatch: &Mismatch) {
        self.facts = match mismatch.clone() {
            Mismatch::Operands { left, operator, right } => vec![left, operator, right],
            Mismatch::Operand { operator, operand } => vec![operator, operand],
            Mismatch::ArgumentCount { given, wanted } => vec![counted(wanted, "argument"), given.to_string()],
            Mismatch::Argument { number, given, wanted } => vec![number.to_string(), given, wanted],
            Mismatch::Return { given, wanted } => vec![given, wanted],
        };
    }
}
