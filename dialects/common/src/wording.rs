//! Small helpers for the English of messages.

/// Quoted text is cut short after this many characters.
const LONGEST_QUOTE: usize = 60;

/// Names longer than this are not compared for spelling, which takes quadratic time.
const LONGEST_COMPARED: usize = 64;

/// Each row holds what different languages call one thing.
const SYNONYMS: &[&[&str]] = &[
    &["bool", "boolean"],
    &["float", "double"],
    &["int", "integer", "long", "short", "char", "unsigned"],
    &["fun", "fn", "func", "function", "def"],
    &["var", "let", "auto"],
    &["struct", "class", "record"],
    &["print", "printf", "println", "puts", "Print", "putint", "System.out.println"],
    &["null", "NULL", "nil", "nullptr", "None"],
    &["delete", "free"],
    &["this", "self"],
    &["public", "private", "protected"],
];

/// Source text in backquotes.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

/// Source text, cut short if it is long.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.into(),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a or b", "a, b or c".
pub(crate) fn either(choices: &[String]) -> String {
    match choices {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} or {last}", earlier.join(", ")),
        _ => choices.concat(),
    }
}

/// The candidate that `written` is most likely a slip for, if any is near enough.
pub(crate) fn similar<'a>(written: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = written.to_ascii_lowercase();
    let tolerance = written.len() / 3;
    candidates
        .filter(|candidate| *candidate != written && candidate.len() <= LONGEST_COMPARED)
        .filter(|candidate| candidate.len().abs_diff(written.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The keyword that `written` is a slip for, or another language's word for.
pub(crate) fn similar_keyword<'a>(written: &str, keywords: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let keywords: Vec<_> = keywords.collect();
    let synonyms = SYNONYMS.iter().find(|row| row.contains(&written)).copied().unwrap_or_default();
    let synonym = keywords.iter().copied().find(|keyword| synonyms.contains(keyword));
    synonym.or_else(|| similar(written, keywords.into_iter()))
}
