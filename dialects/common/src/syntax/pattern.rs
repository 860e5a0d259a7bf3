//! Matches the pattern of a [`Habit`](super::Habit) against the tokens around an error.

use super::brackets::Layout;
use super::{Class, Token};

/// How many tokens a gap in a pattern may stand for.
const LONGEST_GAP: usize = 64;

/// Where `pattern` starts, if it fits with its `^` just before the token at `index`.
pub(super) fn find<T: Token>(pattern: &str, layout: &Layout<T>, index: usize) -> Option<usize> {
    let (before, after) = pattern.split_once('^')?;
    for (offset, word) in after.split_whitespace().enumerate() {
        if !fits(layout, index + offset, word) {
            return None;
        }
    }
    let before: Vec<_> = before.split_whitespace().collect();
    start_of_match(layout, index, &before)
}

/// Where `words` start, if they fit the tokens just before `end`. They are matched from right to left.
fn start_of_match<T: Token>(layout: &Layout<T>, end: usize, words: &[&str]) -> Option<usize> {
    let Some((&word, earlier)) = words.split_last() else { return Some(end) };
    let Some(last) = end.checked_sub(1) else {
        let allows_start_of_file = earlier.is_empty() && word.split('|').any(|choice| choice == ";");
        return allows_start_of_file.then_some(0);
    };
    match word {
        "(..)" => start_of_match(layout, opening_parenthesis(layout, last)?, earlier),
        ".." | "..." => {
            // Try the shortest gap first, and widen it one token at a time.
            let on_the_line = |&index: &usize| layout.line(index) == layout.line(last);
            for before_gap in (0..end).rev().take(LONGEST_GAP).take_while(on_the_line) {
                if let Some(start) = start_of_match(layout, before_gap + 1, earlier) {
                    return Some(start);
                }
                if word == ".." && [";", "{", "}"].contains(&layout.text(before_gap)) {
                    break;
                }
            }
            None
        }
        _ if fits(layout, last, word) => start_of_match(layout, last, earlier),
        _ => None,
    }
}

/// The `(` that matches the token at `close`, if that is a `)`.
fn opening_parenthesis<T>(layout: &Layout<T>, close: usize) -> Option<usize> {
    if layout.text(close) != ")" {
        return None;
    }
    let mut depth = 0;
    for index in (0..=close).rev() {
        match layout.text(index) {
            ")" => depth += 1,
            "(" if depth == 1 => return Some(index),
            "(" => depth -= 1,
            _ => {}
        }
    }
    None
}

fn fits<T: Token>(layout: &Layout<T>, index: usize, word: &str) -> bool {
    let class = layout.tokens.get(index).map(|token| token.kind.class());
    word.split('|').any(|choice| match choice {
        "NAME" => class == Some(Class::Name),
        "INTEGER" => class == Some(Class::Integer),
        "FLOAT" => class == Some(Class::Float),
        "STRING" => class == Some(Class::String),
        spelling => !spelling.is_empty() && spelling == layout.text(index),
    })
}
