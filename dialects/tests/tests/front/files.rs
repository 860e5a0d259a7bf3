//! A file means the same however it was saved.

use polyc_dialect::Format;
use polyc_dialect_tests::DIALECTS;
use polyc_ir::text::print;
use polyc_suite::examples;

use crate::{codes, frontend, source, with_flags};

/// The ways in which a program, whose first line is a comment that ends in `@`, may be saved.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let (marked, (comment, rest)) = (format!("\u{feff}{text}"), text.split_once('@').unwrap_or_default());
    let with_bytes = |bytes: &[u8]| [comment.as_bytes(), bytes, rest.as_bytes()].concat();
    let mut files = vec![
        marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        marked.into(),
    ];
    if text.is_ascii() {
        files.extend([
            with_bytes(b"caf\xe9 \x93\x81\x85"),
            with_bytes(b"\xd7\xa2\xca\xcd"),
            with_bytes(b"\x81\x5c"),
        ]);
    }
    files
}

#[test]
fn every_saving_gives_the_same_code_and_the_same_errors() {
    for language in DIALECTS.iter().map(|dialect| dialect.info().name) {
        let comment = if language.starts_with("mini") { "#" } else { "//" };
        for case in examples(language, "run").chain(examples(language, "reject")) {
            let frontend = with_flags(language, case.side_file("flags")).with_format(Format::Short);
            let result = |bytes: &[u8]| {
                let outcome = frontend.lower(&source(bytes));
                (outcome.value.as_ref().map(print), outcome.report)
            };
            let text = format!("{comment} @\n{}", case.text);
            let clean = result(text.as_bytes());
            for file in savings(&text) {
                assert_eq!(result(&file), clean, "{}", case.path.display());
            }
        }
    }
}

#[test]
fn a_string_in_a_code_page_keeps_its_bytes_and_draws_a_warning() {
    let outcome = frontend("decaf").lower(&source(b"void main() { Print(\"caf\xe9\"); }"));
    assert_eq!(codes(&outcome.diagnostics), ["W0007"]);
    let module = outcome.value.unwrap();
    assert_eq!(module.decls.strings().map(|(_, bytes)| bytes.as_slice()).collect::<Vec<_>>(), [b"caf\xe9"]);
}

#[test]
fn a_pasted_character_is_named_in_any_encoding() {
    let cases: [(&[u8], &str); 4] = [
        ("int\u{a0}x;".as_bytes(), "a non-breaking space (U+00A0)"),
        (b"int\xa0x;", "a non-breaking space (U+00A0)"),
        (b"int x\xa3\xbb", "a full-width semicolon (U+FF1B)"),
        ("int x\u{ff1d}1;".as_bytes(), "a full-width `=` (U+FF1D)"),
    ];
    for (bytes, name) in cases {
        let outcome = frontend("decaf").check(&source(bytes));
        assert_eq!(codes(&outcome.diagnostics), ["E0102"]);
        assert!(outcome.report.contains(name), "{}", outcome.report);
    }
}

#[test]
fn source_text_cannot_steer_a_terminal() {
    let report = frontend("decaf").check(&source("void main() { x = \"\u{1b}[2J\u{9b}\u{202e}\"; }")).report;
    assert!(report.contains("[2J") && !report.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{report:?}");
}
