//! Explains characters that start no token, above all those pasted from a PDF or typed with a
//! Chinese keyboard, which look right and are not.

use crate::{Code, Diagnostic, Span};

/// Characters that stand in for ASCII: each with its name, and the text that was meant.
const LOOKALIKES: &[(char, &str, &str)] = &[
    ('\u{a0}', "a non-breaking space", " "),
    ('\u{ad}', "a soft hyphen", ""),
    ('\u{b4}', "an acute accent", "'"),
    ('\u{d7}', "a multiplication sign", "*"),
    ('\u{f7}', "a division sign", "/"),
    ('\u{37e}', "a Greek question mark", ";"),
    ('\u{2002}', "an en space", " "),
    ('\u{2003}', "an em space", " "),
    ('\u{2007}', "a figure space", " "),
    ('\u{2009}', "a thin space", " "),
    ('\u{200b}', "a zero-width space", ""),
    ('\u{200c}', "a zero-width non-joiner", ""),
    ('\u{200d}', "a zero-width joiner", ""),
    ('\u{2010}', "a typographic hyphen", "-"),
    ('\u{2011}', "a non-breaking hyphen", "-"),
    ('\u{2013}', "an en dash", "-"),
    ('\u{2014}', "an em dash", "-"),
    ('\u{2018}', "a typographic left single quotation mark", "'"),
    ('\u{2019}', "a typographic right single quotation mark", "'"),
    ('\u{201c}', "a typographic left double quotation mark", "\""),
    ('\u{201d}', "a typographic right double quotation mark", "\""),
    ('\u{201e}', "a typographic low double quotation mark", "\""),
    ('\u{2028}', "a Unicode line separator", " "),
    ('\u{202f}', "a narrow non-breaking space", " "),
    ('\u{2060}', "a word joiner", ""),
    ('\u{2192}', "a rightwards arrow", "->"),
    ('\u{2212}', "a typographic minus sign", "-"),
    ('\u{2217}', "a typographic asterisk", "*"),
    ('\u{2260}', "a not-equal sign", "!="),
    ('\u{2264}', "a less-than-or-equal sign", "<="),
    ('\u{2265}', "a greater-than-or-equal sign", ">="),
    ('\u{3000}', "a full-width (ideographic) space", " "),
    ('\u{3001}', "an ideographic comma", ","),
    ('\u{3002}', "an ideographic full stop", "."),
    ('\u{3010}', "a full-width left bracket", "["),
    ('\u{3011}', "a full-width right bracket", "]"),
    ('\u{fb00}', "the ligature ff", "ff"),
    ('\u{fb01}', "the ligature fi", "fi"),
    ('\u{fb02}', "the ligature fl", "fl"),
    ('\u{feff}', "a byte-order mark", ""),
    ('\u{ff08}', "a full-width left parenthesis", "("),
    ('\u{ff09}', "a full-width right parenthesis", ")"),
    ('\u{ff0c}', "a full-width comma", ","),
    ('\u{ff1a}', "a full-width colon", ":"),
    ('\u{ff1b}', "a full-width semicolon", ";"),
];

/// How far above ASCII its full-width forms lie.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// How many characters of a name are read on either side of a stray one.
const NAME_REACH: usize = 64;

/// The error for the first character of `rest`.
pub(super) fn describe_stray(rest: &str, span: Span, language: &str, advice: Option<&str>) -> Diagnostic {
    let character = rest.chars().next().unwrap_or_default();
    let number = format!("U+{:04X}", u32::from(character));
    if let Some((name, meant)) = lookalike(character) {
        let message = format!("this is {name} ({number}), which {language} does not use");
        let remedy = match meant.as_str() {
            "" => "delete it".into(),
            " " => "replace it with an ordinary space".into(),
            _ => format!("type `{meant}` in its place"),
        };
        let help = format!("{remedy}; such characters come from PDFs, word processors and input methods");
        return Diagnostic::new(Code::PastedCharacter, span, message).help(help);
    }
    let shown = match character {
        _ if character.is_control() => format!("the control character {number}"),
        '`' => "the backquote".into(),
        _ if character.is_ascii() => format!("the character `{character}`"),
        _ => format!("the character `{character}` ({number})"),
    };
    Diagnostic::new(Code::UnknownCharacter, span, format!("{shown} cannot stand here in {language}"))
        .maybe_help(advice.or(general_advice(character)))
}

/// The whole name that the stray character at `span` is part of, if other languages allow it in one.
pub(super) fn name_around(text: &str, span: Span) -> Option<&str> {
    let in_name = |character: &char| character.is_alphanumeric() || ['_', '$'].contains(character);
    let (before, rest) = text.split_at(span.range().start);
    let bytes_before: usize =
        before.chars().rev().take(NAME_REACH).take_while(in_name).map(char::len_utf8).sum();
    let bytes_after: usize = rest.chars().take(NAME_REACH).take_while(in_name).map(char::len_utf8).sum();
    (bytes_after > 0).then(|| &text[before.len() - bytes_before..before.len() + bytes_after])
}

/// What to try for a string that its line leaves open.
pub(super) fn advise_on_open_string(text: &str) -> &'static str {
    if text.contains(['\u{201c}', '\u{201d}']) {
        "it holds a typographic double quotation mark, which does not close it; type `\"` in its place"
    } else {
        "close it with `\"` on the same line"
    }
}

fn lookalike(character: char) -> Option<(String, String)> {
    if let Some((_, name, meant)) = LOOKALIKES.iter().find(|(known, ..)| *known == character) {
        return Some((name.to_string(), meant.to_string()));
    }
    let plain = u32::from(character).checked_sub(FULL_WIDTH_OFFSET).and_then(char::from_u32)?;
    plain.is_ascii_graphic().then(|| (format!("a full-width `{plain}`"), plain.to_string()))
}

fn general_advice(character: char) -> Option<&'static str> {
    Some(match character {
        '&' => "logical and is written `&&`; there are no bitwise operators",
        '|' => "logical or is written `||`; there are no bitwise operators",
        '^' | '~' => "there are no bitwise operators",
        '?' => "there is no conditional expression; use an `if` statement",
        '%' => "there is no remainder operator; `a - a / b * b` gives the remainder of `a` divided by `b`",
        '\'' => "there are no character literals",
        '\u{1b}' => "this starts a terminal's colour code; copy the program again as plain text",
        '\0' => "this does not look like a text file; save the program as plain text",
        _ if character.is_alphabetic() => "names are spelled with ASCII letters",
        _ => return None,
    })
}
