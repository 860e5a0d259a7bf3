//! Reads the editor's messages: headers, a blank line, and then JSON.
//!
//! `lsp_server` has a reader, but it gives up at the first message that `serde_json` refuses. An editor
//! whose text holds half of a surrogate pair sends such a message at every key.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, ensure};

/// The length of an escape such as `\ud83d`.
const ESCAPE_LENGTH: usize = 6;

/// The JSON of the next message; none once the editor has closed the stream.
pub(super) fn read(input: &mut impl BufRead) -> Result<Option<String>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.read_line(&mut header).context("cannot read a header from the editor")? == 0 {
            return Ok(None);
        }
        if header.trim().is_empty() {
            break;
        }
        let (name, value) = header.split_once(':').context("the editor sent a header with no `:`")?;
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let length = length.context("the editor sent a message with no valid `Content-Length`")?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).context("cannot read a message from the editor")?;
    ensure!(body.len() as u64 == length, "the editor's last message is cut short");
    Ok(Some(without_lone_surrogates(&String::from_utf8_lossy(&body))))
}

/// Puts U+FFFD in place of each escaped surrogate that has no partner. Both are one UTF-16 unit, so
/// every column stays where it was.
fn without_lone_surrogates(json: &str) -> String {
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        let (plain, escape) = rest.split_at(backslash);
        mended += plain;
        let next = escape.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let (text, length) = match (escaped_unit(escape), next) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&escape[..2 * ESCAPE_LENGTH], 2 * ESCAPE_LENGTH),
            (Some(0xd800..0xe000), _) => ("\u{fffd}", ESCAPE_LENGTH),
            // The second of two backslashes starts no escape.
            _ if escape.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended += text;
        rest = &escape[length..];
    }
    mended + rest
}

/// The UTF-16 unit of the `\u` escape that starts `text`, if one does.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.get(..ESCAPE_LENGTH)?.strip_prefix(r"\u")?;
    u16::from_str_radix(digits, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::without_lone_surrogates;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let sound = r#""\ud83d\ude42 \\ud83d \u00e9 \n é \"#;
        assert_eq!(without_lone_surrogates(sound), sound);
        assert_eq!(
            without_lone_surrogates(r"\ude42\uD83D\ud83d\ude42\ud83d"),
            "\u{fffd}\u{fffd}\\ud83d\\ude42\u{fffd}"
        );
    }
}
