//! Shrinks a program that a compiler gets wrong, in the manner of C-Reduce (Regehr et al.).
//!
//! The reducer knows no grammar, only brackets, commas and semicolons. It proposes `edits` to the
//! `tokens`, and keeps each one after which the `oracle` still sees the same symptom in a program that
//! is still well defined. So it works on any program in any dialect, generated or not.

mod authority;
mod edits;
mod oracle;
mod tokens;

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use polyc_harness::{Case, Judgement};

pub(crate) use self::oracle::Oracle;
use self::tokens::Tokens;
use crate::Subject;

/// What is left of a program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// Its text.
    pub source: String,
    /// The subject that gets it wrong.
    pub subject: String,
    /// What that does with it.
    pub judgement: Judgement,
}

/// Shrinks `source` while the first of the `subjects` that gets it wrong still does.
///
/// `case` gives the language, and side files with the input and flags. `may_be_valid` spares the
/// reducer from starting polyc for most candidates; it must be true of every valid program.
pub fn reduce(
    polyc: &Path,
    case: &Case,
    source: &str,
    subjects: &[Subject],
    may_be_valid: impl Fn(&str) -> bool,
) -> Result<Reduced> {
    let mut oracle = Oracle::new(polyc, case, source, subjects)?;
    let source = reduce_until(None, &mut oracle, source, may_be_valid)?;
    Ok(Reduced { source, subject: oracle.subject.name, judgement: oracle.mistake.judgement })
}

/// What is left of `source` when nothing more helps, or at the deadline.
pub(crate) fn reduce_until(
    deadline: Option<Instant>,
    oracle: &mut Oracle,
    source: &str,
    may_be_valid: impl Fn(&str) -> bool,
) -> Result<String> {
    shrink(source, deadline, |candidate| Ok(may_be_valid(candidate) && oracle.accepts(candidate)?))
}

/// Applies each kind of edit in turn, coarsest first, until none helps.
fn shrink(
    source: &str,
    deadline: Option<Instant>,
    mut is_interesting: impl FnMut(&str) -> Result<bool>,
) -> Result<String> {
    let (mut tokens, mut tried) = (Tokens::new(source), HashSet::new());
    loop {
        let before = tokens.weight();
        for propose in edits::KINDS {
            let (mut edits, mut next) = (propose(&tokens), 0);
            while let Some(edit) = edits.get(next) {
                if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                    return Ok(tokens.text_after(&Vec::new()));
                }
                let text = tokens.text_after(edit);
                let candidate = Tokens::new(&text);
                if candidate.weight() < tokens.weight()
                    && tried.insert(fingerprint(&text))
                    && is_interesting(&text)?
                {
                    // The edits before this one have mostly been tried, so carry on from the same place.
                    edits = propose(&candidate);
                    tokens = candidate;
                } else {
                    next += 1;
                }
            }
        }
        if tokens.weight() == before {
            return Ok(tokens.text_after(&Vec::new()));
        }
    }
}

fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}

#[cfg(test)]
mod tests {
    use super::shrink;

    #[test]
    fn only_what_matters_is_left() {
        let source = "int f(int a, int b) {\n  // note\n  if (a < 3) {\n    g(a, b % 77);\n  } else {\n    h();\n  }\n}\nint x;\n";
        let reduced = shrink(source, None, |text| Ok(text.contains("b % 77"))).unwrap();
        assert_eq!(reduced, "b % 77\n");
    }
}
