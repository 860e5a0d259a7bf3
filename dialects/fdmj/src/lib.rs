//! FDMJ2023, the language of Fudan's compiler course: Java's classes over integers and integer arrays.
//! SLP, its straight-line subset, shares its lexer, its syntax tree and its checker.

mod ast;
mod check;
mod dump;
mod lexer;
mod lower;
mod parser;

use polyc_dialect::syntax::{Arena, dump_tokens, parse};
use polyc_dialect::typed::Program;
use polyc_dialect::{Context, Dialect, Info, Variant};

use crate::parser::{Grammar, SlpGrammar};

const EDITION_2026: Variant =
    Variant { name: "2026", summary: "chooses FDMJ2026, the course's edition of that year" };
const PUTINT_NEWLINE: Variant = Variant {
    name: "putint-newline",
    summary: "ends each `putint` with a newline, as the first homework does",
};

/// The front end for FDMJ2023.
pub struct Fdmj;

/// The front end for SLP.
pub struct Slp;

const SLP: Info = Info {
    name: "slp",
    title: "SLP",
    course: "Fudan University",
    extensions: &["slp", "fdmj"],
    variants: &[PUTINT_NEWLINE, EDITION_2026],
    rules_text: include_str!("../rules-slp.md"),
};

impl Dialect for Fdmj {
    fn info(&self) -> &'static Info {
        &Info {
            name: "fdmj",
            title: "FDMJ2023",
            course: SLP.course,
            extensions: &["fmj"],
            variants: &[EDITION_2026],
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

impl Dialect for Slp {
    fn info(&self) -> &'static Info {
        &SLP
    }

    fn dump_tokens(&self, context: &mut Context) -> String {
        Fdmj.dump_tokens(context)
    }

    fn dump_tree(&self, context: &mut Context) -> Option<String> {
        Some(dump::dump(parse::<SlpGrammar>(context, &Arena::new())?, context.source))
    }

    fn check(&self, context: &mut Context) -> Option<Program> {
        Some(check::check(parse::<SlpGrammar>(context, &Arena::new())?, context))
    }
}
