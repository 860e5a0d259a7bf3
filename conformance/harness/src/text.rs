//! Turning whatever bytes a program wrote into text that is safe to show.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::Write;

use serde::de::{DeserializeOwned, IntoDeserializer, value};

/// At most about `limit` bytes of `bytes`, [`printable`]. The middle is what is left out, since
/// tools say what matters first or last.
pub fn excerpt(bytes: &[u8], limit: usize) -> String {
    if bytes.len() <= limit {
        return printable(bytes);
    }
    let (head, tail) = (&bytes[..limit / 2], &bytes[bytes.len() - limit / 2..]);
    let omitted = bytes.len() - head.len() - tail.len();
    format!("{}\n[{omitted} bytes left out]\n{}", printable(head), printable(tail))
}

/// The text with invalid UTF-8, and every control character but newline and tab, spelled out.
/// The result is legal in XML and cannot drive a terminal.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\t' => text.push(c),
                '\r' => text.push_str("\\r"),
                _ if c.is_ascii_control() => _ = write!(text, "\\x{:02x}", u32::from(c)),
                _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                    text.extend(c.escape_unicode())
                }
                _ => text.push(c),
            }
        }
        for byte in chunk.invalid() {
            _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

/// A file's bytes as UTF-8, if a byte-order mark says how Windows saved it; otherwise unchanged.
pub fn without_bom(bytes: &[u8]) -> Cow<'_, [u8]> {
    match encoding_rs::Encoding::for_bom(bytes) {
        None => bytes.into(),
        Some((encoding, _)) => encoding.decode_with_bom_removal(bytes).0.into_owned().into_bytes().into(),
    }
}

/// The bytes with each CRLF made LF.
pub fn without_crlf(bytes: &[u8]) -> Vec<u8> {
    let ends_line = |at: usize| bytes[at..].starts_with(b"\r\n");
    (0..bytes.len()).filter(|&at| !ends_line(at)).map(|at| bytes[at]).collect()
}

/// The words as one line that a POSIX shell splits back into the same words.
pub fn shell_words<W: AsRef<OsStr>>(words: impl IntoIterator<Item = W>) -> String {
    let quote = |word: W| {
        let word = word.as_ref().to_string_lossy().replace('\0', "");
        let is_option = word.starts_with('-')
            && word.bytes().all(|b| b.is_ascii_alphanumeric() || b"-=_,./".contains(&b));
        if is_option { word } else { shlex::try_quote(&word).unwrap_or_default().into_owned() }
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// `1 test`, `2 tests`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// The variant that has this name in files; the error lists the known names.
pub(crate) fn from_name<T: DeserializeOwned>(name: &str) -> Result<T, value::Error> {
    T::deserialize(name.into_deserializer())
}

/// Gives enums the same names on the command line and in messages as in files.
macro_rules! named_by_serde {
    ($($name:ty),*) => {$(
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                serde::Serialize::serialize(self, f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = serde::de::value::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::text::from_name(name)
            }
        }
    )*};
}
pub(crate) use named_by_serde;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_and_invalid_bytes_are_spelled_out() {
        assert_eq!(printable(b"a\x1b[31m\0\xff\xc3\xa9\r\n"), "a\\x1b[31m\\x00\\xffé\\r\n");
    }

    #[test]
    fn an_excerpt_keeps_both_ends() {
        assert_eq!(excerpt(b"abcdefghij", 4), "ab\n[6 bytes left out]\nij");
    }

    #[test]
    fn quoted_words_split_back_unchanged() {
        let words = ["cc", "--lang=mini", "a b", "$(date)", "it's", "", "-o;x"];
        assert_eq!(shlex::split(&shell_words(words)).unwrap(), words);
    }

    #[test]
    fn utf16_is_decoded_by_its_mark() {
        assert_eq!(*without_bom(b"\xff\xfe4\x002\x00"), *b"42");
        assert_eq!(*without_bom(b"\xef\xbb\xbf42"), *b"42");
    }
}
