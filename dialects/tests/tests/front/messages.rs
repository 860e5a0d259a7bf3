//! The messages themselves. Each file in `mistakes/` is named after its dialect, and holds several.

use std::fs;
use std::path::Path;

use polyc_dialect::{Format, Mismatch, Source};
use polyc_dialect_tests::DIALECTS;
use serde_json::{Value, json};

use crate::{frontend, source};

#[test]
fn mistakes_are_explained() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/front/mistakes")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let text = Source::decode(name, &fs::read(&path).unwrap());
        let frontend = frontend(name.split_once('-').unwrap().0).with_siblings(DIALECTS);
        insta::assert_snapshot!(name, frontend.check(&text).report);
    }
}

const REDECLARED: &str = "int a; # é\nbool a;\nfun main() int { return 0; }";

#[test]
fn short_and_course_formats_take_one_line() {
    let report = |format| frontend("mini").with_format(format).check(&source(REDECLARED)).report;
    assert_eq!(report(Format::Short), "program:2:6: error[E0306]: `a` is declared twice\n");
    assert_eq!(report(Format::Course), "(line:2 col:6) `a` is declared twice\n");
}

#[test]
fn json_keeps_its_first_version() {
    let report = frontend("mini").with_format(Format::Json).check(&source(REDECLARED)).report;
    let mut parsed: Value = serde_json::from_str(&report).unwrap();
    assert!(parsed["diagnostics"][0]["rule"].take().as_str().unwrap().starts_with("No two globals"));
    let first = json!({ "message": "first declared here, as a variable", "line": 1, "column": 5, "end_line": 1, "end_column": 6 });
    let error = json!({
        "severity": "error", "code": "E0306", "message": "`a` is declared twice",
        "line": 2, "column": 6, "end_line": 2, "end_column": 7,
        "labels": [first], "rule": null, "help": ["rename or remove one of them"],
    });
    assert_eq!(
        parsed,
        json!({ "version": 1, "file": "program", "language": "mini", "diagnostics": [error], "omitted": 0 })
    );
}

#[test]
#[expect(deprecated, reason = "the old field must go on working")]
fn a_type_error_keeps_its_parts() {
    let outcome = frontend("decaf").check(&source("void f(int a, int b) { f(a, 1.5); }"));
    let error = &outcome.diagnostics[0];
    assert_eq!(
        error.mismatch,
        Some(Mismatch::Argument { number: 2, given: "double".into(), wanted: "int".into() })
    );
    assert_eq!(error.facts, ["2", "double", "int"]);
}

#[test]
fn colour_is_only_added_on_request() {
    let report =
        |colour| frontend("mini").with_format(Format::Human { colour }).check(&source(REDECLARED)).report;
    assert!(report(true).contains('\u{1b}') && !report(false).contains('\u{1b}'));
}

#[test]
fn decaf_errors_take_the_course_s_form() {
    let report = |text| frontend("decaf").with_format(Format::Course).check(&source(text)).report;
    let expected = "
*** Error line 2.
\tif (f(y) + 1.5) break;
            ^
*** Function 'f' expects 2 arguments but 1 given


*** Error line 2.
\tif (f(y) + 1.5) break;
              ^
*** No declaration found for variable 'y'


*** Error line 2.
\tif (f(y) + 1.5) break;
                 ^
*** Incompatible operands: int + double


*** Error line 2.
\tif (f(y) + 1.5) break;
                        ^^^^^
*** break is only allowed inside a loop

";
    assert_eq!(report("int f(int a, int b) {\n\tif (f(y) + 1.5) break;\n}"), expected);
    let expected = "
*** Error line 1.
*** Unrecognized char: '$'


*** Error line 2.
int b; int c d;
^^^
*** syntax error

";
    assert_eq!(report("int $a\nint b; int c d;"), expected);
    assert_eq!(
        report("int f(bool) {}"),
        "\n*** Error line 1.\nint f(bool) {}\n          ^\n*** syntax error\n\n"
    );
    assert_eq!(report("int main;"), "\n*** Error.\n*** Linker: function 'main' not defined\n\n");
}

#[test]
fn what_is_assigned_on_the_way_out_of_endless_loops_draws_no_warning() {
    let program = "void main() {
        int n;
        while (true) if (ReadInteger() > 0) { while (true) { n = 1; break; } break; }
        Print(n);
    }";
    assert_eq!(frontend("decaf").check(&source(program)).report, "");
}
