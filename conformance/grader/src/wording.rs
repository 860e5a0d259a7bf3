//! Phrases that several reports and warnings share.

use polyc_harness::text::printable;

/// A list in a sentence names this many, and counts the rest.
const MOST_NAMED: usize = 12;

/// Such as `a, b and 3 more`.
pub(crate) fn list(names: &[impl AsRef<str>]) -> String {
    let named: Vec<&str> = names.iter().take(MOST_NAMED).map(AsRef::as_ref).collect();
    let mut text = printable(named.join(", ").as_bytes());
    if names.len() > MOST_NAMED {
        text += &format!(" and {} more", names.len() - MOST_NAMED);
    }
    text
}

/// Such as `a has`, or `a, b have`.
pub(crate) fn list_with_verb(names: &[impl AsRef<str>], singular: &str, plural: &str) -> String {
    format!("{} {}", list(names), if names.len() == 1 { singular } else { plural })
}

/// Ids go into tables and file names, so they are one printable line.
pub(crate) fn one_line(text: &[u8]) -> String {
    printable(text).replace('\n', "\\n").replace('\t', "\\t")
}
