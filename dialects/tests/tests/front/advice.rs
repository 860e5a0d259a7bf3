//! Mistakes that are easy to misread each get one error that names them, and its advice is true.

use polyc_dialect::{Diagnostic, Frontend, Outcome};
use polyc_dialect_tests::DIALECTS;
use polyc_suite::examples;

use crate::slips::suggested_edit;
use crate::{codes, frontend, source, with_flags};

/// A program of each dialect, with a hole for declarations and statements. It declares an integer `n`.
fn around(language: &str, code: &str) -> String {
    let frame = match language {
        "mini" => "fun main() int {\nint n;\n@\nreturn n;\n}",
        "minic" => "fun main() -> int {\nvar n : int = 0;\n@\nreturn n;\n}",
        "fdmj" => "public int main() {\nint n;\n@\nreturn n;\n}\npublic class A { }",
        "slp" => "public int main() {\nn = 0;\n@\nputint(n);\n}",
        "decaf" => "void main() {\nint n;\n@\nPrint(n);\n}",
        _ => {
            "class M { public static void main(String[] a) {\nint n;\n@\n} }\nclass B { int k; public B f() { B b; return b; } }"
        }
    };
    frame.replace('@', code)
}

fn check(language: &str, text: &str) -> Outcome<()> {
    frontend(language).with_siblings(DIALECTS).check(&source(text))
}

/// The words of a report, however its lines were wrapped.
fn words(outcome: &Outcome<()>) -> String {
    outcome.report.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A dialect, code for the hole on line 3, and what the one error there says.
const IN_A_BODY: &[[&str; 3]] = &[
    ["decaf", "n = 0xff;", "did you mean `255`?"],
    ["mini", "n = 0b101;", "integers are decimal"],
    ["fdmj", "int mask = 0X10;", "did you mean `16`?"],
    ["minic", "n = 0XA;", "did you mean `0xA`?"],
    ["decaf", "double d; d = 25e-2;", "did you mean `25.e-2`?"],
    ["minic", "print(6E2);", "did you mean `6.0E2`?"],
    ["psu", "float f = 2e3;", "did you mean `2000f`?"],
    ["slp", "n = 1e2;", "did you mean `100`?"],
    ["psu", "n = 10L;", "did you mean `10`?"],
    ["decaf", "double d; d = 0.5f;", "did you mean `0.5`?"],
    ["mini", "n = 2n;", "a name cannot follow a number"],
    ["fdmj", "float[] weights;", "FDMJ2024"],
    ["fdmj", "n = 2.5;", "FDMJ2024"],
    ["fdmj", "n = getnum();", "did you mean `getint`?"],
    ["slp", "putnum(n);", "FDMJ2024"],
    ["fdmj", "int[8] row;", "FDMJ2025"],
    ["fdmj", "int[] v = {1}; v = v * v;", "FDMJ2025"],
    ["fdmj", "int[] v = {1}; if (n) getarray(v);", "this value must be used"],
    ["fdmj", "int few = {};", "an `int` cannot hold a list"],
    ["psu", "int[] few = {1, 2};", "there are no lists"],
    ["psu", "B b = new B(); n = b.f().k;", "only a variable can be followed by `.`"],
    ["psu", "n = new B().k;", "nothing can follow `new`"],
    ["psu", "lost = 1;\nint p;\nint q;", "`lost` has no type"],
    ["decaf", "lost;\nint p;\nint q;", "`lost` has no type"],
    ["mini", "lost, too;\nint p;", "`lost` has no type"],
    ["decaf", "n = 1; int p;\nint q;\nbool r;", "a variable cannot be declared here"],
    ["minic", "print(not n == (2));", "write `not (n == (2))`"],
    ["decaf", "if (!n < 2) n = 1;", "write `!(n < 2)`"],
    ["psu", "if (!n + 1 > 2) n = 1;", "binds more tightly than `+`"],
    ["mini", "read n;", "write `n = read;`"],
    ["mini", "n == 3;", "did you mean `=`?"],
    ["fdmj", "n == 3;", "did you mean `=`?"],
    ["mini", "n = 2 *;", "every operator has its operands"],
    ["fdmj", "int int p;", "remove this `int`"],
    ["psu", "int a_b;\na_b = 1;\nn = a_b;", "`_` cannot stand here"],
    ["decaf", "int _a;\n_a = 1;\nn = _a;", "`_` cannot stand here"],
    ["fdmj", "int _a;\n_a = 1;\nn = _a;", "`-X 2026`"],
    ["decaf", "m = 1;\nn = m + m;", "there is no variable `m`"],
    ["mini", "while (n < 9) { n = n + 1 { print n; }", "did you mean `;`?"],
    ["slp", "return n;", "`-X 2026`"],
];

#[test]
fn a_mistake_in_a_body_is_named_once() {
    for [language, code, wanted] in IN_A_BODY {
        let text = around(language, code);
        let outcome = check(language, &text);
        let (shown, _) = Diagnostic::worth_showing(&outcome.diagnostics);
        assert!(shown.len() == 1 && words(&outcome).contains(wanted), "{code}\n{}", outcome.report);
        assert_eq!(source(&text).line(shown[0].span), 3, "{code}");
        if let Some((place, new)) = suggested_edit(shown[0]) {
            let mut mended = text.clone();
            mended.replace_range(place.range(), new);
            assert!(!check(language, &mended).failed(), "{mended}");
        }
    }
}

#[test]
fn a_mistake_in_a_heading_does_not_spoil_what_follows() {
    let programs = [
        ["fdmj", "public int main( { return 0; }\npublic class A { }\npublic class B { }", "E0202"],
        ["fdmj", "public static void main(String[] a) { }\npublic class A { }\npublic class B { }", "E0204"],
        ["fdmj", "public class A { }\npublic class B { }\npublic int main() { return 0; }", "E0204"],
        ["mini", "struct A { int a; } struct B { int b; };\nint c;\nfun main() int { return 0; }", "E0202"],
        ["mini", "struct A { int a; }\nbool b;\nint c;\nfun main() int { return 0; }", "E0202"],
    ];
    for [language, text, code] in programs {
        let outcome = check(language, text);
        assert_eq!(codes(&outcome.diagnostics), [code], "{}", outcome.report);
        assert!(outcome.report.contains("program:1:"), "{}", outcome.report);
    }
}

#[test]
fn two_slips_draw_two_errors() {
    let text = around("decaf", "n = 1\nn = 2;\nn = (3;");
    assert_eq!(codes(&check("decaf", &text).diagnostics), ["E0202", "E0202"]);
    let text = "void f() { i = 0; }\nvoid main() { i = 1; }";
    assert_eq!(codes(&check("decaf", text).diagnostics), ["E0301", "E0301"]);
}

#[test]
fn no_option_is_advised_that_would_not_help() {
    let programs = [
        ["slp", "putch(1, 2);"],
        ["slp", "if (n) n = 1;"],
        ["slp", "return n n;"],
        ["mini", "int[] cells;"],
        ["mini", "int_array cells; n = ;"],
        ["minic", "if (n < 1) n = 1;\nn = ;"],
    ];
    for [language, code] in programs {
        let outcome = check(language, &around(language, code));
        assert!(outcome.failed() && advised(language, &outcome).is_empty(), "{}", outcome.report);
    }
}

/// Reads each program of the suite in each dialect, with no variant, and takes whatever advice that draws.
#[test]
fn every_advised_option_cures_its_error() {
    let languages = || DIALECTS.iter().map(|dialect| dialect.info().name);
    let mut taken = 0;
    for case in languages().flat_map(|own| ["run", "reject"].into_iter().flat_map(|kind| examples(own, kind)))
    {
        for language in languages() {
            for (error, frontend) in advised(language, &check(language, case.text)) {
                let text = source(case.text);
                let remains = |other: &Diagnostic| (other.code, other.span) == (error.code, error.span);
                assert!(!frontend.ast(&text).failed(), "{}: {error:?}", case.path.display());
                assert!(!frontend.check(&text).diagnostics.iter().any(remains), "{}", case.path.display());
                taken += 1;
            }
        }
    }
    assert!(taken > 500, "advice was given only {taken} times");
}

/// Each error whose help quotes options, and the front end that those choose.
fn advised(language: &str, outcome: &Outcome<()>) -> Vec<(Diagnostic, Frontend)> {
    let mut found = Vec::new();
    for error in &outcome.diagnostics {
        for quoted in error.help.iter().flat_map(|help| help.split('`')) {
            if let Some(options) = quoted.strip_prefix("--lang=") {
                let (other, flags) = options.split_once(' ').unwrap_or((options, ""));
                found.push((error.clone(), with_flags(other, flags)));
            } else if quoted.starts_with("-X ") {
                found.push((error.clone(), with_flags(language, quoted)));
            }
        }
    }
    found
}
