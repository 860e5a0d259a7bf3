//! MiniC, the language of the University of Akron's compiler course: references, function values
//! and local functions, over three basic types.

mod ast;
mod check;
mod dump;
mod lexer;
mod lower;
mod parser;

use polyc_dialect::syntax::{Arena, dump_tokens, parse};
use polyc_dialect::typed::Program;
use polyc_dialect::{Context, Dialect, Info, Variant};

use crate::parser::Grammar;

const OPTIONAL_ELSE: Variant = Variant { name: "optional-else", summary: "allows an `if` with no `else`" };
const EQUALS_COMPARES: Variant = Variant {
    name: "equals-compares",
    summary: "makes `=` compare and only `←` assign, as the specification does",
};

/// The front end for MiniC.
pub struct MiniC;

impl Dialect for MiniC {
    fn info(&self) -> &'static Info {
        &Info {
            name: "minic",
            title: "MiniC",
            course: "University of Akron",
            extensions: &["mc"],
            variants: &[OPTIONAL_ELSE, EQUALS_COMPARES],
            rules_text: include_str!("../rules.md"),
        }
    }

    fn dump_tokens(&self, context: &mut Context) -> String {
        dump_tokens::<lexer::Token>(context)
    }

    fn dump_tree(&self, context: &mut Context) -> Option<String> {
        Some(dump::dump(parse::<Grammar>(context, &Arena::new())?, context.source))
    }

    fn check(&self, context: &mut Context) -> Option<Program> {
        Some(check::check(parse::<Grammar>(context, &Arena::new())?, context))
    }
}
