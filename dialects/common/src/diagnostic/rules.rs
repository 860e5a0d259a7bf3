//! Reads a dialect's `rules.md`, which states its rules in its own words.
//!
//! Each section is a heading with a code, the rule, and two programs in fenced blocks: one that
//! breaks the rule and one that keeps it.

use super::Code;

/// The rule that one dialect has for one code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The code that a breach of the rule gets.
    pub code: Code,
    /// The rule, on one line.
    pub statement: String,
    /// A program that breaks the rule.
    pub wrong: &'static str,
    /// The same program, mended.
    pub right: &'static str,
    /// The variant that both programs are written in, if they need one.
    pub variant: Option<&'static str>,
}

pub(crate) fn parse_rules(markdown: &'static str) -> Vec<Rule> {
    markdown.split("\n## ").filter_map(parse_section).collect()
}

fn parse_section(section: &'static str) -> Option<Rule> {
    let (heading, body) = section.split_once('\n')?;
    let (code, variant) =
        heading.split_once(" -X ").map_or((heading, None), |(code, name)| (code, Some(name)));
    let (statement, examples) = body.split_once("```wrong\n")?;
    let (wrong, examples) = examples.split_once("```")?;
    let (right, _) = examples.split_once("```right\n")?.1.split_once("```")?;
    let statement = statement.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(Rule { code: Code::parse(code)?, statement, wrong, right, variant })
}
