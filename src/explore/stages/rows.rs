//! Turns each stage's listing into rows, and finds the source line that each row came from.

use std::collections::HashMap;
use std::sync::LazyLock;

use polyc_dialect::typed::Dump;
use regex_lite::Regex;
use serde::Serialize;

/// Deeper nodes are indented no further, so that a listing stays in proportion to its program.
const DEEPEST_INDENT: usize = 40;

/// The ways in which the courses' dumps give a line: first on the row, as `line 3 cols`, or as a JSON key.
static DUMPED_LINE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"^.* line (\d+) cols \d+-\d+ is |^ *(\d+)[ :]|"line":(\d+)"#));
static QUOTED_SOURCE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\s*(?:@|//|#) (\d+): "));
static LLVM_LOCATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^!(\d+) = (?:distinct )?!(?:DILocation\(|DISubprogram\(.*, )line: (\d+)"));
static LLVM_ATTACHMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r",? !dbg !(\d+)"));

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Row {
    pub(super) text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) change: Option<Change>,
}

/// What the latest pass did to a row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Change {
    Added,
    Removed,
}

impl Row {
    pub(super) fn new(text: impl Into<String>, line: Option<u32>) -> Row {
        Row { text: text.into(), line: line.filter(|&line| line > 0), change: None }
    }
}

pub(super) fn of_dump(dump: &str) -> Vec<Row> {
    dump.lines().map(|text| Row::new(text, first_number(&DUMPED_LINE, text))).collect()
}

/// Some courses write a tree as JSON or as nested brackets, with many nodes to a line.
pub(super) fn of_tree(dump: &str) -> Vec<Row> {
    if dump.starts_with(['{', '(']) { of_dump(&one_node_to_a_line(dump)) } else { of_dump(dump) }
}

/// Starts a line at each opening bracket, indented by its depth. A JSON key goes with its value.
fn one_node_to_a_line(tree: &str) -> String {
    let mut outline = String::new();
    let mut depth = 0;
    let mut is_in_string = false;
    let mut is_escaped = false;
    // Where the text since the last comma or bracket starts.
    let mut member_start = 0;
    for character in tree.chars().filter(|&character| character != '\n') {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if is_in_string && tree.starts_with('{') => is_escaped = true,
            '"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            '{' | '[' | '(' => {
                let start = if character == '(' { outline.len() } else { member_start };
                if depth > 0 {
                    outline.insert_str(start, &format!("\n{}", indent(depth)));
                }
                depth += 1;
            }
            '}' | ']' | ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        outline.push(character);
        if !is_in_string && matches!(character, ',' | '{' | '[') {
            member_start = outline.len();
        }
    }
    outline
}

pub(super) fn of_typed_tree(dump: &Dump) -> Vec<Row> {
    let mut rows = Vec::new();
    for node in &dump.rows {
        let ty = node.ty.as_ref().map_or(String::new(), |ty| format!(": {ty}"));
        rows.push(Row::new(format!("{}{}{ty}", indent(node.depth), node.title), Some(node.line)));
    }
    rows
}

/// An instruction's text ends in `at LINE`.
pub(super) fn of_ir(text: &str) -> Vec<Row> {
    let row = |text: &str| match text.rsplit_once(" at ").map(|(code, line)| (code, line.parse())) {
        Some((code, Ok(line))) => Row::new(code.trim_end(), Some(line)),
        _ => Row::new(text, None),
    };
    text.lines().map(row).collect()
}

pub(super) fn of_machine_ir(stage: &polyc_arm::Stage) -> Vec<Row> {
    let mut rows = Vec::new();
    for function in &stage.functions {
        rows.push(Row::new(format!("fun @{} {{", function.name), None));
        rows.extend(function.lines.iter().map(|line| Row::new(&line.text, line.source_line)));
        rows.extend([Row::new("}", None), Row::new("", None)]);
    }
    rows
}

/// A comment that quotes a source line holds for the instructions after it, up to the next function.
pub(super) fn of_assembly(listing: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut current = None;
    for text in listing.lines() {
        let is_indented = text.starts_with(char::is_whitespace);
        let is_directive_or_local_label = text.trim_start().starts_with('.');
        if !is_indented && !is_directive_or_local_label {
            current = None;
        }
        current = first_number(&QUOTED_SOURCE, text).or(current);
        rows.push(Row::new(text, current.filter(|_| !is_directive_or_local_label)));
    }
    rows
}

/// An instruction names a node of metadata, which gives its line. The metadata itself is left out.
pub(super) fn of_llvm_ir(listing: &str) -> Vec<Row> {
    let mut line_of_node: HashMap<u32, u32> = HashMap::new();
    for found in listing.lines().filter_map(|text| LLVM_LOCATION.captures(text)) {
        if let (Ok(node), Ok(line)) = (found[1].parse(), found[2].parse()) {
            line_of_node.insert(node, line);
        }
    }
    let mut rows = Vec::new();
    for text in listing.lines().filter(|text| !text.starts_with('!')) {
        let line = first_number(&LLVM_ATTACHMENT, text).and_then(|node| line_of_node.get(&node));
        rows.push(Row::new(LLVM_ATTACHMENT.replace(text, ""), line.copied()));
    }
    rows
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(DEEPEST_INDENT))
}

/// The first group that took part in the match.
fn first_number(pattern: &Regex, text: &str) -> Option<u32> {
    pattern.captures(text)?.iter().skip(1).flatten().next()?.as_str().parse().ok()
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(rows: &[Row]) -> Vec<(&str, Option<u32>)> {
        rows.iter().map(|row| (&*row.text, row.line)).collect()
    }

    #[test]
    fn a_tree_on_one_line_gets_a_row_for_each_node() {
        let json = of_tree(r#"{"line":1,"body":[{"line":2,"id":"{\""},{"line":3}]}"#);
        let expected = [
            (r#"{"line":1,"#, Some(1)),
            (r#"  "body":["#, None),
            (r#"    {"line":2,"id":"{\""},"#, Some(2)),
            (r#"    {"line":3}]}"#, Some(3)),
        ];
        assert_eq!(shown(&json), expected);
        assert_eq!(shown(&of_tree("(Print (Str \"(\"))")), [("(Print ", None), ("  (Str \"(\"))", None)]);
    }

    #[test]
    fn a_token_that_is_a_number_is_not_taken_for_a_line() {
        let rows = of_dump("42           line 3 cols 1-2 is T_IntConstant (value = 42)\n5:1 integer 7");
        assert_eq!(rows.iter().map(|row| row.line).collect::<Vec<_>>(), [Some(3), Some(5)]);
    }
}
