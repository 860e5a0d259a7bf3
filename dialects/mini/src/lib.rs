//! Mini, the language of Cal Poly's CSC 431: integers, booleans, and structs on the heap.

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

const ARRAYS: Variant = Variant { name: "arrays", summary: "adds `int_array`, as in the course since 2024" };
const FILE_SCOPE: Variant =
    Variant { name: "file-scope", summary: "allows a function or a struct to be used before its definition" };
const INT32: Variant =
    Variant { name: "int32", summary: "makes `int` 32 bits wide, as in the course until 2022" };

/// The front end for Mini.
pub struct Mini;

impl Dialect for Mini {
    fn info(&self) -> &'static Info {
        &Info {
            name: "mini",
            title: "Mini",
            course: "Cal Poly CSC 431",
            extensions: &["mini"],
            variants: &[ARRAYS, FILE_SCOPE, INT32],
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
