//! Turns the terminals that a parser would have accepted into a student's words.

use crate::wording::either;

const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "and", "or", "div", "rem", "?",
    "←",
];
const CONTINUATIONS: &[&str] = &["=", ".", "[", "("];
const TYPE_STARTS: &[&str] = &[
    "int",
    "bool",
    "boolean",
    "float",
    "double",
    "string",
    "int_array",
    "void",
    "struct",
    "class",
    "ref",
    "(",
];

/// The terminals of a grammar that could have come next.
#[derive(Default)]
pub(super) struct Expected {
    /// Keywords and symbols by their spelling; other tokens by their class, in capitals.
    terminals: Vec<String>,
}

impl Expected {
    pub(super) fn new(terminals: &[String]) -> Expected {
        Expected { terminals: terminals.iter().map(|terminal| terminal.trim_matches('"').into()).collect() }
    }

    pub(super) fn has(&self, terminal: &str) -> bool {
        self.terminals.iter().any(|known| known == terminal)
    }

    pub(super) fn keywords(&self) -> impl Iterator<Item = &str> {
        let is_keyword = |terminal: &&str| terminal.contains(|letter: char| letter.is_ascii_lowercase());
        self.terminals.iter().map(String::as_str).filter(is_keyword)
    }

    /// A spelling for each terminal that a repair might write. One operator stands for them all.
    pub(super) fn samples(&self) -> impl Iterator<Item = &str> {
        self.terminals.iter().filter_map(|terminal| match terminal.as_str() {
            "NAME" => Some("name"),
            "INTEGER" => Some("1"),
            "+" | "?" => Some(terminal.as_str()),
            operator if OPERATORS.contains(&operator) => None,
            class if !class.contains(char::is_lowercase) && class.contains(char::is_uppercase) => None,
            spelling => Some(spelling),
        })
    }

    /// Whether an expression, and no statement, could have come next.
    pub(super) fn is_expression(&self) -> bool {
        self.has("INTEGER") && self.has("(") && !self.is_statement()
    }

    fn is_statement(&self) -> bool {
        self.has("putint") || self.has("return")
    }

    /// A phrase such as "an operator, `,` or `)`".
    pub(super) fn describe(&self) -> String {
        if self.is_statement() {
            return if self.has("}") { "a statement or `}`" } else { "a statement" }.into();
        }
        let (group, covered): (_, fn(&str) -> bool) = if self.is_expression() {
            (Some("an expression"), |terminal| ![")", "]", "}", ";"].contains(&terminal))
        } else if self.has("*") {
            (Some("an operator"), |terminal| {
                OPERATORS.contains(&terminal) || CONTINUATIONS.contains(&terminal)
            })
        } else if self.has("int") && self.terminals.len() > 2 {
            (Some("a type"), |terminal| TYPE_STARTS.contains(&terminal) || terminal == "NAME")
        } else {
            (None, |_| false)
        };
        let others =
            self.terminals.iter().filter(|terminal| !covered(terminal)).filter_map(|other| phrase(other));
        let mut choices: Vec<_> = group.map(String::from).into_iter().chain(others).collect();
        if choices == ["an operator"] && self.has("=") {
            choices.push("`=`".into());
        }
        if choices.is_empty() { "the end of the file".into() } else { either(&choices) }
    }
}

fn phrase(terminal: &str) -> Option<String> {
    Some(match terminal {
        "NAME" => "a name".into(),
        "INTEGER" => "an integer literal".into(),
        "FLOAT" => "a floating-point literal".into(),
        "STRING" => "a string".into(),
        // The lexer's second reading of a keyword that is listed already.
        _ if terminal.contains('_') && terminal.starts_with(char::is_uppercase) => return None,
        spelling => format!("`{spelling}`"),
    })
}
