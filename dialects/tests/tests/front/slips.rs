//! One slip earns one error, and an edit that the error suggests does mend it.
//!
//! A slip deletes, doubles, inserts or replaces one token of a valid program of the suite, or swaps two
//! neighbours. The five kinds are equally many, and a new token comes from elsewhere in the program.

use std::ops::Range;

use fastrand::Rng;
use polyc_dialect::{Diagnostic, Frontend, Source, Span};
use polyc_dialect_tests::DIALECTS;
use polyc_suite::examples;

use crate::{source, with_flags};

const SLIPS_PER_DIALECT: usize = 2000;

/// A valid program, cut into its tokens.
struct Program {
    frontend: Frontend,
    text: &'static str,
    tokens: Vec<Range<usize>>,
}

#[test]
fn nearly_every_slip_draws_one_error() {
    for dialect in DIALECTS {
        let language = dialect.info().name;
        let mut refused = 0;
        let mut single = 0;
        for_each_slip(language, |_, _, errors| {
            refused += 1;
            single += usize::from(errors.len() == 1);
        });
        println!("{language}: {single} of {refused}");
        assert!(refused > SLIPS_PER_DIALECT / 2, "{language}: only {refused} slips are errors");
        assert!(100 * single >= 99 * refused, "{language}: {single} of {refused} slips draw one error");
    }
}

#[test]
fn every_suggested_edit_makes_the_file_parse() {
    for dialect in DIALECTS {
        let mut tried = 0;
        for_each_slip(dialect.info().name, |frontend, slipped, errors| {
            let [error] = errors else { return };
            let Some((place, new)) = suggested_edit(error) else { return };
            let mut mended = slipped.text().to_owned();
            mended.replace_range(place.range(), &format!(" {new} "));
            let outcome = frontend.ast(&source(&mended));
            assert!(!outcome.failed(), "{error:?}\nled to\n{mended}\n{}", outcome.report);
            tried += 1;
        });
        assert!(tried >= 100, "{}: only {tried} edits were suggested", dialect.info().name);
    }
}

/// The edit that a reader would make on seeing an error: some text, and what to put in its place.
pub(crate) fn suggested_edit(error: &Diagnostic) -> Option<(Span, &str)> {
    if let Some(missing) = between(&error.label, "add `", "` here") {
        return Some((error.span, missing));
    }
    error.help.iter().find_map(|help| {
        let is_removal = help.starts_with("remove this `");
        let new = if is_removal { "" } else { between(help, "did you mean `", "`?")? };
        Some((error.span, new))
    })
}

fn between<'t>(text: &'t str, before: &str, after: &str) -> Option<&'t str> {
    text.strip_prefix(before)?.strip_suffix(after)
}

/// Calls `visit` with each slip that is refused, and the errors that a reader is shown.
fn for_each_slip(language: &str, mut visit: impl FnMut(&Frontend, &Source, &[&Diagnostic])) {
    let programs = valid_programs(language);
    let mut rng = Rng::with_seed(1);
    for number in 0..SLIPS_PER_DIALECT {
        let program = &programs[rng.usize(..programs.len())];
        let slipped = source(slip(program, number, &mut rng));
        let outcome = program.frontend.check(&slipped);
        let (mut errors, _) = Diagnostic::worth_showing(&outcome.diagnostics);
        errors.retain(|diagnostic| diagnostic.code.is_error());
        if outcome.failed() {
            visit(&program.frontend, &slipped, &errors);
        }
    }
}

fn slip(Program { text, tokens, .. }: &Program, number: usize, rng: &mut Rng) -> String {
    let index = rng.usize(..tokens.len() - 1);
    let [this, next] = [&tokens[index], &tokens[index + 1]];
    let written = &text[this.clone()];
    let other = &text[tokens[rng.usize(..tokens.len())].clone()];
    let (end, new) = match number % 5 {
        0 => (this.end, String::new()),
        1 => (this.end, format!("{written} {written}")),
        2 => (this.end, format!("{other} {written}")),
        3 => (this.end, other.into()),
        _ => (next.end, format!("{} {} {written}", &text[next.clone()], &text[this.end..next.start])),
    };
    format!("{} {new} {}", &text[..this.start], &text[end..])
}

fn valid_programs(language: &str) -> Vec<Program> {
    let cases = ["run", "accept"].into_iter().flat_map(|kind| examples(language, kind));
    let programs = cases.map(|case| Program {
        frontend: with_flags(language, case.side_file("flags")),
        text: case.text,
        tokens: tokens(language, case.text),
    });
    programs.filter(|program| program.tokens.len() > 1).collect()
}

/// Finds the tokens by their lines and spellings in the dump.
fn tokens(language: &str, text: &str) -> Vec<Range<usize>> {
    let whole = source(text);
    let dump = with_flags(language, "").tokens(&whole).value.expect("there is always a dump");
    let mut tokens = Vec::new();
    let mut end = 0;
    for row in dump.lines() {
        let (line, spelling) = line_and_spelling(language, row).expect("a row of the dump");
        let from = end.max(whole.line_span(line).range().start);
        let start = from + text[from..].find(spelling).expect("the token is in the text");
        end = start + spelling.len();
        tokens.push(start..end);
    }
    tokens
}

fn line_and_spelling<'r>(language: &str, row: &'r str) -> Option<(u32, &'r str)> {
    if language == "decaf" {
        let (before_columns, _) = row.split_once(" cols ")?;
        let (spelling, line) = before_columns.rsplit_once(" line ")?;
        return Some((line.parse().ok()?, spelling.trim_end()));
    }
    let (line, _) = row.split_once(':')?;
    Some((line.parse().ok()?, row.splitn(3, ' ').nth(2)?))
}
