//! The ways in which a program might be made smaller. Most proposals are nonsense, and are refused.

use std::collections::BTreeMap;
use std::ops::Range;

use super::tokens::{Edit, Tokens};

/// Each kind of edit, coarsest first.
pub(super) const KINDS: [fn(&Tokens) -> Vec<Edit>; 6] =
    [drop_statements, drop_mentions, unwrap_brackets, drop_arguments, replace_with_literals, drop_tokens];

/// Runs of statements or declarations, halving in length as in delta debugging. Later ones go first,
/// since they are the users of earlier ones.
fn drop_statements(tokens: &Tokens) -> Vec<Edit> {
    let mut runs = Vec::new();
    for list in statement_lists(tokens) {
        let lengths = std::iter::successors(Some(list.len().max(1)), |&length| {
            (length > 1).then(|| length.div_ceil(2))
        });
        for run in lengths.flat_map(|length| list.rchunks(length)) {
            runs.push(run[0].start..run[run.len() - 1].end);
        }
    }
    runs.into_iter().map(|run| vec![(run, "")]).collect()
}

/// For each name, every innermost statement that mentions it: a variable and all its uses.
fn drop_mentions(tokens: &Tokens) -> Vec<Edit> {
    let mut mentions = BTreeMap::<&str, Vec<Range<usize>>>::new();
    for statement in statement_lists(tokens).into_iter().flatten() {
        let outside_blocks =
            tokens.trees(statement.clone()).filter(|tree| tokens.at(tree.start) != "{").flatten();
        for name in
            outside_blocks.map(|index| tokens.at(index)).filter(|text| text.starts_with(char::is_alphabetic))
        {
            mentions.entry(name).or_default().push(statement.clone());
        }
    }
    mentions.into_values().map(deletion).collect()
}

/// Brackets but not their contents: alone, and with whatever comes before them in their statement.
fn unwrap_brackets(tokens: &Tokens) -> Vec<Edit> {
    let mut edits = Vec::new();
    for statement in statement_lists(tokens).into_iter().flatten() {
        for block in
            tokens.trees(statement.clone()).filter(|tree| tokens.at(tree.start) == "{" && tree.len() > 1)
        {
            edits.push(deletion(vec![statement.start..block.start + 1, block.end - 1..statement.end]));
        }
    }
    for (open, inside) in brackets(tokens, "(") {
        let starts = [open.saturating_sub(1), open];
        edits.extend(starts.map(|start| deletion(vec![start..open + 1, inside.end..inside.end + 1])));
    }
    edits
}

/// The same item from every list that follows one name: a parameter and its arguments.
fn drop_arguments(tokens: &Tokens) -> Vec<Edit> {
    let mut items = BTreeMap::<_, Vec<_>>::new();
    for (open, inside) in brackets(tokens, "(").filter(|&(open, _)| open > 0) {
        let list = split(tokens, inside.clone(), |tree| tokens.at(tree.start) == ",");
        for (position, item) in list.iter().enumerate() {
            // The last item has no comma of its own, so it takes the one before it.
            let start = item.start - usize::from(item.end == inside.end && position > 0);
            items
                .entry((tokens.at(open - 1), std::cmp::Reverse(position)))
                .or_default()
                .push(start..item.end);
        }
    }
    items.into_values().map(deletion).collect()
}

/// Whatever may be a whole expression.
fn replace_with_literals(tokens: &Tokens) -> Vec<Edit> {
    let is_edge = |text: &str| matches!(text, "," | ";" | "=" | "return" | "print" | "endl");
    let mut targets = Vec::new();
    for level in levels(tokens) {
        for part in split(tokens, level, |tree| is_edge(tokens.at(tree.start))) {
            targets.push(part.start..part.end - usize::from(is_edge(tokens.at(part.end - 1))));
        }
    }
    targets.extend(windows(tokens, 2));
    targets.retain(|target| !target.is_empty() && tokens.at(target.end - 1) != "}");
    let literals = ["1", "true", "false", "1.0", "1.0f"];
    targets.into_iter().flat_map(|target| literals.map(|literal| vec![(target.clone(), literal)])).collect()
}

/// A few tokens in a row, such as an operator and an operand.
fn drop_tokens(tokens: &Tokens) -> Vec<Edit> {
    windows(tokens, 4).into_iter().map(|window| vec![(window, "")]).collect()
}

/// Every run of up to `most` trees, longest first.
fn windows(tokens: &Tokens, most: usize) -> Vec<Range<usize>> {
    let rows: Vec<Vec<_>> = levels(tokens).map(|level| tokens.trees(level).collect()).collect();
    let runs = (1..=most).rev().flat_map(|length| rows.iter().flat_map(move |row| row.windows(length)));
    runs.map(|run| run[0].start..run[run.len() - 1].end).collect()
}

/// The statements of the whole file, and then of each block.
fn statement_lists(tokens: &Tokens) -> Vec<Vec<Range<usize>>> {
    let ends_statement = |tree: &Range<usize>| match tokens.at(tree.start) {
        "{" => !matches!(tokens.at(tree.end), "else" | ";"),
        text => text == ";" || ["#", "//", "/*"].iter().any(|opening| text.starts_with(opening)),
    };
    let blocks = std::iter::once(0..tokens.len()).chain(brackets(tokens, "{").map(|(_, inside)| inside));
    blocks.map(|block| split(tokens, block, ends_statement)).collect()
}

/// Cuts a range after each tree that `is_last`.
fn split(tokens: &Tokens, range: Range<usize>, is_last: impl Fn(&Range<usize>) -> bool) -> Vec<Range<usize>> {
    let (mut parts, mut start) = (Vec::new(), range.start);
    for tree in tokens.trees(range.clone()).filter(|tree| is_last(tree) || tree.end == range.end) {
        parts.push(start..tree.end);
        start = tree.end;
    }
    parts
}

/// The whole file, and the inside of every bracket.
fn levels(tokens: &Tokens) -> impl Iterator<Item = Range<usize>> {
    std::iter::once(0..tokens.len()).chain((0..tokens.len()).filter_map(|open| tokens.inside(open)))
}

fn brackets(tokens: &Tokens, kind: &str) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..tokens.len())
        .filter(move |&open| tokens.at(open) == kind)
        .filter_map(|open| Some((open, tokens.inside(open)?)))
}

/// Deletes ranges that are apart or nested.
fn deletion(mut ranges: Vec<Range<usize>>) -> Edit {
    ranges.sort_by_key(|range| (range.start, std::cmp::Reverse(range.end)));
    ranges.dedup_by(|inner, outer| inner.start < outer.end);
    ranges.into_iter().map(|range| (range, "")).collect()
}
