//! From the bytes that an editor saved to UTF-8 text with `\n` line endings.
//!
//! A byte-order mark, or else zero bytes, give UTF-16 away. Otherwise each line is UTF-8 if it can
//! be, and in a legacy code page if not, since pasted text mixes the two. Which page can only be
//! guessed, so the guess never changes what a program means: a string gets its original bytes back.

use std::borrow::Cow;

use encoding_rs::{Encoding, GBK, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// DOS tools end a file with this.
const END_OF_FILE_MARK: &[u8] = b"\x1a";

/// The lines of a file that are not UTF-8, and the code page that they seem to be in.
#[derive(Debug)]
pub(super) struct Legacy {
    pub(super) lines: Vec<u32>,
    pub(super) code_page: &'static Encoding,
}

pub(super) fn decode(bytes: &[u8]) -> (String, Option<Legacy>) {
    let widened = utf16(bytes).map(|encoding| encoding.decode_without_bom_handling(bytes).0);
    let mut bytes = widened.as_ref().map_or(bytes, |text| text.as_bytes());
    while let Some(rest) = bytes.strip_prefix(BYTE_ORDER_MARK).or(bytes.strip_suffix(END_OF_FILE_MARK)) {
        bytes = rest;
    }
    match String::from_utf8(with_line_feeds(bytes)) {
        Ok(text) => (text, None),
        Err(mixed) => decode_by_line(mixed.as_bytes()),
    }
}

fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, _, _, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, _, _, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    if !bytes.contains(&b'\r') {
        return bytes.to_vec();
    }
    let mut pieces = bytes.split(|&byte| byte == b'\r');
    let first = pieces.next().into_iter();
    first
        .chain(pieces.map(|piece| piece.strip_prefix(b"\n").unwrap_or(piece)))
        .collect::<Vec<_>>()
        .join(&b'\n')
}

fn decode_by_line(bytes: &[u8]) -> (String, Option<Legacy>) {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let legacy = || (1..).zip(lines()).filter(|(_, line)| str::from_utf8(line).is_err());
    let code_page = if legacy().all(|(_, line)| looks_like_gbk(line)) { GBK } else { WINDOWS_1252 };
    let text = lines().map(|line| {
        str::from_utf8(line).map_or_else(|_| code_page.decode_without_bom_handling(line).0, Cow::from)
    });
    (text.collect(), Some(Legacy { lines: legacy().map(|(number, _)| number).collect(), code_page }))
}

/// The common Chinese characters are pairs of bytes from `A1` up; accented letters stand alone.
fn looks_like_gbk(bytes: &[u8]) -> bool {
    let paired = |run: &[u8]| run.len().is_multiple_of(2) && run.iter().all(|&byte| byte >= 0xa1);
    let round_trips = || GBK.encode(&GBK.decode_without_bom_handling(bytes).0).0 == bytes;
    bytes.split(u8::is_ascii).all(paired) && round_trips()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "int x; // é\nint y;\n";

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let files = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            TEXT.replace('\n', "\r\n").into_bytes(),
            TEXT.replace('\n', "\r").into_bytes(),
            format!("{TEXT}\u{1a}").into_bytes(),
            b"int x; // \xe9\nint y;\n".to_vec(),
        ];
        for file in files {
            assert_eq!(decode(&file).0, TEXT, "{file:x?}");
        }
    }

    #[test]
    fn a_stray_byte_spoils_no_other_line() {
        assert_eq!(decode(b"x \xe2\x86\x90 1; \r\n# \xe9").0, "x ← 1; \n# é");
    }

    #[test]
    fn chinese_is_told_from_accents() {
        assert_eq!(decode(b"// \xc4\xe3\xba\xc3\xa3\xbb").0, "// 你好；");
        assert_eq!(decode(b"// \x93r\xe9sum\xe9\x94").0, "// “résumé”");
    }
}
