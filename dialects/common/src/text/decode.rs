//! From the bytes that an editor saved to UTF-8 text with `\n` line endings.
//!
//! A byte-order mark decides the encoding. Without one, zero bytes give UTF-16 away, and what is
//! not UTF-8 is in a legacy code page. Which page can only be guessed, so the guess never changes
//! what a program means: a string literal gets its original bytes back.

use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// DOS tools end a file with this character.
const END_OF_FILE_MARK: char = '\u{1a}';

/// The text of `bytes`, and the encoding that they were in.
pub(super) fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((marked, length)) if marked != UTF_8 => (marked, &bytes[length..]),
        // Editors keep the mark while text in another encoding is pasted in below it.
        Some((_, length)) => (guess(&bytes[length..]), &bytes[length..]),
        None => (guess(bytes), bytes),
    };
    let (text, _) = encoding.decode_without_bom_handling(body);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(END_OF_FILE_MARK);
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() };
    (text, encoding)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..0x80, 0, _, _, ..] if bytes.len().is_multiple_of(2) => UTF_16LE,
        [0, 1..0x80, _, _, ..] if bytes.len().is_multiple_of(2) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ if looks_like_gbk(bytes) => GBK,
        _ => WINDOWS_1252,
    }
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
    fn chinese_is_told_from_accents() {
        assert_eq!(decode(b"// \xc4\xe3\xba\xc3\xa3\xbb").0, "// 你好；");
        assert_eq!(decode(b"// \x93r\xe9sum\xe9\x94").0, "// “résumé”");
    }
}
