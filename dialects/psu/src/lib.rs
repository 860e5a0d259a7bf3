//! MINI 1.6, the language of Portland State's CS321 and CS322: a subset of Java that binds statically.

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

const BOOL_DIGITS: Variant = Variant {
    name: "bool-digits",
    summary: "prints booleans as `1` and `0`, as the course's 2011 reference does",
};
const DYNAMIC_BINDING: Variant = Variant {
    name: "dynamic-binding",
    summary: "lets a method override one of the same signature, as the 2014 manual does",
};

/// The front end for Portland State's MINI.
pub struct Psu;

impl Dialect for Psu {
    fn info(&self) -> &'static Info {
        &Info {
            name: "psu",
            title: "PSU MINI",
            course: "Portland State CS321/322",
            extensions: &["java"],
            variants: &[BOOL_DIGITS, DYNAMIC_BINDING],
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
