//! `polyc explain`, `polyc dialects`, and finding a command.

use polyc_dialect::Code;

use crate::polyc;

fn printed(args: &[&str]) -> String {
    let run = polyc().args(args).output().expect("polyc starts");
    assert!(run.status.success(), "{run:?}");
    String::from_utf8(run.stdout).expect("it prints text")
}

#[test]
fn every_code_is_listed_and_all_but_those_about_the_file_have_examples() {
    let list = printed(&["explain"]);
    for &code in Code::ALL {
        let explanation = printed(&["explain", code.as_str()]);
        assert!(
            list.contains(code.as_str()) && explanation.starts_with(&format!("{code}: {}\n\n", code.title()))
        );
        let about_the_file = matches!(code, Code::SourceTooLarge | Code::NestingTooDeep | Code::LegacyBytes);
        assert_eq!(
            explanation.contains("  Wrong") && explanation.contains("  Right"),
            !about_the_file,
            "{code}"
        );
    }
}

#[test]
fn one_language_gives_its_own_rule_and_examples() {
    let explanation = printed(&["explain", "e0409", "--lang=mini"]);
    assert!(explanation.contains("In Mini: Only an `int_array` can be indexed."));
    assert!(
        explanation.contains("Wrong, with -X arrays:\n\n      int cells;\n") && !explanation.contains("FDMJ")
    );
    assert!(printed(&["explain", "E0601", "--lang=decaf"]).contains("never reports it"));
}

#[test]
fn an_unknown_code_is_bad_usage() {
    let run = polyc().args(["explain", "E9999"]).output().unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert!(String::from_utf8(run.stderr).unwrap().contains("`E9999` is no code"));
}

#[test]
fn a_code_needs_neither_its_letter_nor_its_zeros() {
    for (short, code) in
        [("301", "E0301"), ("e403", "E0403"), ("w2", "W0002"), ("2", "E0002"), ("5", "W0005")]
    {
        assert!(printed(&["explain", short]).starts_with(code), "{short}");
    }
}

#[test]
fn a_misspelt_command_is_named() {
    for (written, meant) in [("cehck", "check"), ("rn", "run"), ("Explain", "explain"), ("build", "FILE")] {
        let run = polyc().args([written, "a.mini"]).output().unwrap();
        assert_eq!(run.status.code(), Some(2));
        assert!(String::from_utf8(run.stderr).unwrap().contains(&format!("did you mean `polyc {meant}`?")));
    }
    let run = polyc().arg("fibonacci").output().unwrap();
    assert!(String::from_utf8(run.stderr).unwrap().contains("cannot read `fibonacci`"));
}

#[test]
fn dialects_lists_extensions_and_variants() {
    let list = printed(&["dialects"]);
    assert_eq!(list.lines().filter(|line| !line.starts_with(' ')).count(), 6);
    assert!(list.contains("slp    SLP (Fudan University): .slp .fdmj\n       -X putint-newline "));
}
