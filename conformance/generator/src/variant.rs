//! The `-X` variants that programs can be written for.

use anyhow::{Result, bail};
use polyc_harness::Language;

use crate::set::Member;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    MiniArrays,
    FileScope,
    Int32,
    OptionalElse,
    EqualsCompares,
    Fdmj2026,
    Slp2026,
    PutintNewline,
    ChainedAssign,
    IntMain,
    BoolDigits,
    DynamicBinding,
}

impl Variant {
    /// A language's variants, each with the name that follows `-X`.
    pub(crate) fn of(language: Language) -> &'static [(Variant, &'static str)] {
        use Variant::*;
        match language {
            Language::Mini => &[(MiniArrays, "arrays"), (FileScope, "file-scope"), (Int32, "int32")],
            Language::Minic => &[(OptionalElse, "optional-else"), (EqualsCompares, "equals-compares")],
            Language::Fdmj => &[(Fdmj2026, "2026")],
            Language::Slp => &[(Slp2026, "2026"), (PutintNewline, "putint-newline")],
            Language::Decaf => &[(ChainedAssign, "chained-assign"), (IntMain, "int-main")],
            Language::Psu => &[(BoolDigits, "bool-digits"), (DynamicBinding, "dynamic-binding")],
            Language::Ir => &[],
        }
    }

    pub(crate) fn named(language: Language, name: &str) -> Result<Variant> {
        let known = Variant::of(language);
        if let Some(&(variant, _)) = known.iter().find(|&&(_, own)| own == name) {
            return Ok(variant);
        }
        let names: Vec<_> = known.iter().map(|&(_, name)| name).collect();
        bail!("{language} has no variant `{name}`; it has: {}", names.join(", "))
    }
}

impl Member for Variant {
    fn position(self) -> u32 {
        self as u32
    }
}
