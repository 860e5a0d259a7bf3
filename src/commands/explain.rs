//! `polyc explain`. Its examples are cases of the conformance suite, so the tests vouch for them.

use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use polyc_dialect::{Code, Info};
use polyc_suite::{Example, Rule};

use crate::files;
use crate::registry::{DIALECTS, Language};

const WIDTH: usize = 100;

/// Explain an error or a warning, with a wrong and a right example
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc explain E0301 --lang=decaf")]
pub(crate) struct Args {
    /// The code, such as E0301 or just 301 [default: list them all]
    code: Option<String>,
    /// Show every example in this language [default: one in each]
    #[arg(long, ignore_case = true)]
    lang: Option<Language>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let languages: Vec<_> = match args.lang {
        Some(Language::Dialect(dialect)) => vec![dialect.info()],
        Some(Language::Ir) => bail!("errors in IR text have no codes"),
        None => DIALECTS.iter().map(|dialect| dialect.info()).collect(),
    };
    files::print(match &args.code {
        Some(text) => {
            let code = find_code(text)
                .with_context(|| format!("`{text}` is no code; `polyc explain` lists them"))?;
            explanation(code, &languages)
        }
        None => list(&languages),
    })?;
    Ok(ExitCode::SUCCESS)
}

/// The code that `text` stands for, with or without its letter and its leading zeros.
fn find_code(text: &str) -> Option<Code> {
    let digits = text.trim_start_matches(char::is_alphabetic);
    let number: u16 = digits.parse().ok()?;
    match &text[..text.len() - digits.len()] {
        "" => Code::parse(&format!("E{number:04}")).or_else(|| Code::parse(&format!("W{number:04}"))),
        letter => Code::parse(&format!("{letter}{number:04}")),
    }
}

fn list(languages: &[&Info]) -> String {
    let reported =
        Code::ALL.iter().filter(|&&code| languages.iter().any(|language| language.rule(code).is_some()));
    reported.map(|code| format!("{code}  {}\n", code.title())).collect()
}

pub(crate) fn explanation(code: Code, languages: &[&Info]) -> String {
    let most_examples = if languages.len() == 1 { usize::MAX } else { 1 };
    let mut sections = Vec::new();
    for language in languages {
        let Some(statement) = language.rule(code) else { continue };
        let rules = polyc_suite::rules()
            .filter(|rule| rule.language == language.name && rule.breach == Some(code.as_str()));
        let examples: String = rules.take(most_examples).filter_map(pair_of_examples).collect();
        let heading = if examples.is_empty() { String::new() } else { format!("In {}: ", language.title) };
        sections.push(format!("\n{}\n{examples}", textwrap::fill(&(heading + &statement), WIDTH)));
    }
    // A rule about the file as a whole has no examples, and reads the same in every language.
    sections.dedup();
    if sections.is_empty() {
        sections.push("\nThis language never reports it.\n".into());
    }
    format!("{code}: {}\n{}", code.title(), sections.concat())
}

fn pair_of_examples(rule: Rule) -> Option<String> {
    Some(format!(
        "\n  {}\n{}{}",
        rule.statement,
        listing("Wrong", rule.broken()?),
        listing("Right", rule.kept()?)
    ))
}

fn listing(verdict: &str, example: Example) -> String {
    let flags = example.side_file("flags").trim();
    let condition = if flags.is_empty() { String::new() } else { format!(", with {flags}") };
    let text = if example.text.trim().is_empty() { "(an empty file)\n" } else { example.text };
    format!("\n  {verdict}{condition}:\n\n{}", textwrap::indent(text, "      "))
}
