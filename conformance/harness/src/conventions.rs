//! Further habits of a course, beside the [`Rules`](crate::Rules) of its recipe.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Pattern;

/// Where a course starts a compiler, and what it overlooks in the result. By default, nothing is special.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Conventions {
    /// The folder within a copied submission where steps start.
    pub start_in: Option<PathBuf>,
    /// Whether every test's file is given one name, since a name such as `bad3` tells what is wanted.
    pub hide_names: bool,
    /// Whether blank lines are left out of comparisons, as by `diff -B`.
    pub ignore_blank_lines: bool,
    /// Applied to both the output and what is expected, before they are compared.
    pub rewrites: Vec<Rewrite>,
    /// Whether a status other than 0 and an error message each make a refusal, whatever the rules say.
    pub status_or_message: bool,
    /// Uncaught exceptions that are a compiler's way of refusing, and so no crash.
    pub refusal_exception: Option<Pattern>,
}

/// Makes two wordings the same, where a course allows both.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rewrite {
    /// What to look for.
    pub pattern: Pattern,
    /// What it becomes, with `$1` for its first group.
    pub to: String,
}

impl Conventions {
    /// Whether any differs from the default.
    pub fn are_special(&self) -> bool {
        let Conventions {
            start_in,
            hide_names,
            ignore_blank_lines,
            rewrites,
            status_or_message,
            refusal_exception,
        } = self;
        start_in.is_some()
            || *hide_names
            || *ignore_blank_lines
            || !rewrites.is_empty()
            || *status_or_message
            || refusal_exception.is_some()
    }

    pub(crate) fn rewritten(&self, output: &[u8]) -> Vec<u8> {
        let mut output = output.to_vec();
        for rewrite in &self.rewrites {
            output = rewrite.pattern.replace(&output, &rewrite.to);
        }
        output
    }
}
