//! Reads a dialect's `rules.md`, where it states the rule behind each code in its own words.
//!
//! Each rule is an item of a list: the code, a colon, and the statement.

use super::Code;

/// The rules about a file as a whole, which no dialect has a say in.
const SHARED_RULES: &str = include_str!("../../rules.md");

/// The statement of the rule for `code`, on one line.
pub(crate) fn find_rule(markdown: &str, code: Code) -> Option<String> {
    let mut items = markdown.split("\n- ").chain(SHARED_RULES.split("\n- "));
    let statement = items.find_map(|item| item.strip_prefix(code.as_str())?.strip_prefix(':'))?;
    Some(statement.split_whitespace().collect::<Vec<_>>().join(" "))
}
