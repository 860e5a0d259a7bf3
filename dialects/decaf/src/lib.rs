//! Decaf 22, the language of UTSA's CS 5363: functions and variables of four basic types, in C's syntax.

mod ast;
mod check;
mod course;
mod dump;
mod lexer;
mod lower;
mod parser;

use polyc_dialect::syntax::{Arena, parse};
use polyc_dialect::typed::Program;
use polyc_dialect::{Context, Diagnostic, Dialect, Info, Source, Variant};

use crate::parser::Grammar;

const CHAINED_ASSIGN: Variant =
    Variant { name: "chained-assign", summary: "allows `a = b = c`, as Stanford's Decaf does" };
const INT_MAIN: Variant =
    Variant { name: "int-main", summary: "allows `int main()`, as Stanford's Decaf does" };

/// The front end for Decaf 22.
pub struct Decaf;

impl Dialect for Decaf {
    fn info(&self) -> &'static Info {
        &Info {
            name: "decaf",
            title: "Decaf 22",
            course: "UTSA CS 5363",
            extensions: &["decaf"],
            variants: &[CHAINED_ASSIGN, INT_MAIN],
            rules_text: include_str!("../rules.md"),
        }
    }

    fn dump_tokens(&self, context: &mut Context) -> String {
        course::dump_tokens(context)
    }

    fn dumps_lexical_errors(&self) -> bool {
        true
    }

    fn dump_tree(&self, context: &mut Context) -> Option<String> {
        dump::dump(parse::<Grammar>(context, &Arena::new())?, context)
    }

    fn check(&self, context: &mut Context) -> Option<Program> {
        Some(check::check(parse::<Grammar>(context, &Arena::new())?, context))
    }

    fn course_report(&self, source: &Source, diagnostics: &[Diagnostic]) -> String {
        course::report(source, diagnostics)
    }
}
