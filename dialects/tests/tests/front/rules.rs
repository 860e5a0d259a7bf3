//! Every rule has its cases, every code has its rule, and the manual's table says so.

use std::path::Path;
use std::{env, fs};

use polyc_dialect::Code;
use polyc_dialect_tests::DIALECTS;
use polyc_suite::{Example, Rule, examples, rules};

use crate::{codes, source, with_flags};

const TABLE_HEADING: &str = "\
# Rules and their cases

Each rule of each dialect has a case in the [conformance suite](../conformance/suite) that keeps it. Where
a program can break the rule, a second case differs from the first only in that. A source of `ruling` is a choice
that polyc makes where the specification is open; the dialect's own page explains it.

This page is generated from `conformance/suite/rules.tsv`: run `POLYC_WRITE_DOCS=1 cargo test -p polyc-dialect-tests`.
";

#[test]
fn every_rule_has_its_cases() {
    assert_eq!(rules().count() + 1, include_str!("../../../../conformance/suite/rules.tsv").lines().count());
    for rule in rules() {
        assert!(rule.kept().is_some(), "no case keeps {rule:?}");
        assert_eq!(rule.broken().is_some(), rule.breach.is_some(), "the case that breaks {rule:?}");
    }
}

#[test]
fn every_case_that_names_a_rule_has_one() {
    let claimed: Vec<_> =
        rules().flat_map(|rule| [rule.kept(), rule.broken()]).flatten().map(|case| case.path).collect();
    for dialect in DIALECTS {
        let cases = ["accept", "reject", "run", "trap"]
            .into_iter()
            .flat_map(|kind| examples(dialect.info().name, kind));
        for case in cases.filter(|case| case.path.to_string_lossy().contains("/rule-")) {
            assert!(claimed.contains(&case.path), "no rule owns {}", case.path.display());
        }
    }
}

#[test]
fn a_wrong_example_gives_only_its_code_and_a_right_one_nothing() {
    for rule in rules() {
        let Some(code) = rule.breach.and_then(Code::parse) else { continue };
        let frontend = |case: Example| with_flags(rule.language, case.side_file("flags"));
        let (wrong, right) = (rule.broken().unwrap(), rule.kept().unwrap());
        let text = source(wrong.text);
        let checked = Some(frontend(wrong).check(&text).diagnostics).filter(|found| !found.is_empty());
        let found = checked.unwrap_or_else(|| frontend(wrong).lower(&text).diagnostics);
        assert_eq!(codes(&found), [code.as_str()], "{}", wrong.path.display());
        if wrong.path.to_string_lossy().contains("/reject/") {
            let position = format!("{code} {}\n", text.line(found[0].span));
            assert_eq!(position, wrong.side_file("errors"), "{}", wrong.path.display());
        }
        assert_eq!(frontend(right).check(&source(right.text)).report, "", "{}", right.path.display());
    }
}

#[test]
fn every_code_of_a_dialect_has_a_statement_and_an_example() {
    for info in DIALECTS.iter().map(|dialect| dialect.info()) {
        for &code in Code::ALL {
            let has_example =
                rules().any(|rule| rule.language == info.name && rule.breach == Some(code.as_str()));
            assert!(info.rule(code).is_some() || !has_example, "{} does not state {code}", info.name);
            assert!(
                has_example || !info.rules_text.contains(code.as_str()),
                "{} has no {code} case",
                info.name
            );
        }
    }
    assert!(Code::ALL.iter().all(|&code| DIALECTS.iter().any(|dialect| dialect.info().rule(code).is_some())));
}

#[test]
fn the_table_in_the_manual_is_current() {
    let mut table = TABLE_HEADING.to_owned();
    for info in DIALECTS.iter().map(|dialect| dialect.info()) {
        table += &format!("\n## {}\n\n| Rule | Source | Kept | Broken |\n|---|---|---|---|\n", info.title);
        table.extend(rules().filter(|rule| rule.language == info.name).map(row));
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/rules.md");
    if env::var_os("POLYC_WRITE_DOCS").is_some() {
        fs::write(&path, &table).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == table,
        "docs/rules.md is stale; its head says how to renew it"
    );
}

fn row(rule: Rule) -> String {
    let link = |title: Option<&str>, case: Option<Example>| {
        let linked = title
            .zip(case)
            .map(|(title, case)| format!("[{title}](../conformance/suite/{})", case.path.display()));
        linked.unwrap_or_default()
    };
    let (kept, broken) = (link(Some(rule.name), rule.kept()), link(rule.breach, rule.broken()));
    format!("| {} | {} | {kept} | {broken} |\n", rule.statement.replace('|', "\\|"), rule.source)
}
