//! Programs at the stated limits compile, and those past them are refused.

use std::thread;

use polyc_dialect::{Format, limits};

use crate::{codes, frontend, source};

/// A dialect, a program with a hole, and ways to fill it: what opens a level, what is innermost, and what closes one.
type Shapes = (&'static str, &'static str, &'static [[&'static str; 3]]);

const SHAPES: &[Shapes] = &[
    (
        "mini",
        "struct S { struct S s; }; struct S s; int x; fun main() int { @ return 0; }",
        &[["if (x < 1) {", "", "}"], ["while (x < 1) {", "x = 1;", "}"]],
    ),
    (
        "mini",
        "fun f(int x) int { return @; } fun main() int { return 0; }",
        &[["f(", "x", ")"], ["", "x", "+x"], ["-", "x", ""]],
    ),
    (
        "decaf",
        "int x; void main() { @ }",
        &[["if (x < 1) x = 1; else ", ";", ""], ["for (; x < 1; ) { int y; ", "", "}"]],
    ),
    ("decaf", "bool b; void main() { @; }", &[["(b = ", "b", ")"], ["b && (", "b", ")"]]),
    (
        "fdmj",
        "public int main() { int x = 1; int[] a = {0}; return @; }",
        &[["({ x = ", "1", "; } x)"], ["a[", "0", "]"], ["", "x", " || x"]],
    ),
    ("slp", "public int main() { putint(@); }", &[["({ x = ", "1", "; } x)"]]),
    (
        "psu",
        "class M { public static void main(String[] a) { int x = @; } public int f(int x) { return x; } }",
        &[["f(", "1", ")"]],
    ),
    (
        "minic",
        "var x : int = 0; fun main() -> int { ref r : int = @; return r; }",
        &[["x = ", "x", ""], ["true ? x : ", "x", ""]],
    ),
    (
        "minic",
        "fun main() -> int { var x : int = 0; @ return 0; }",
        &[["fun f() -> int {", "x = 1;", "return x; }"]],
    ),
    ("minic", "fun f(g : @) -> int return 0; fun main() -> int return 0;", &[["() -> ", "int", ""]]),
];

fn on_a_large_stack(test: fn()) {
    thread::Builder::new()
        .stack_size(limits::STACK_BYTES)
        .spawn(test)
        .expect("a thread")
        .join()
        .expect("no panic");
}

fn for_each_shape(depth: usize, test: fn(&str, &str)) {
    for (language, frame, fillings) in SHAPES {
        for [opening, core, closing] in *fillings {
            test(
                language,
                &frame.replace('@', &format!("{}{core}{}", opening.repeat(depth), closing.repeat(depth))),
            );
        }
    }
}

#[test]
fn the_deepest_trees_fit_on_the_stack() {
    on_a_large_stack(|| {
        for_each_shape(limits::TREE_DEPTH as usize / 2 - 10, |language, program| {
            let outcome = frontend(language).with_format(Format::Short).lower(&source(program));
            assert!(outcome.value.is_some(), "{program:.100}: {}", outcome.report);
        });
    });
}

#[test]
fn deeper_trees_are_refused_without_recursion() {
    for_each_shape(limits::TREE_DEPTH as usize + 1, |language, program| {
        assert_eq!(codes(&frontend(language).ast(&source(program)).diagnostics), ["E0002"], "{program:.100}");
    });
}

#[test]
fn a_source_may_be_as_large_as_the_limit_and_no_larger() {
    let program = |size: usize| {
        let frame = "void main() { Print(\"@\"); } /* @ */";
        let filled = frame.replace('@', &"x".repeat(size / 2 - frame.len()));
        source(filled.clone() + &" ".repeat(size - filled.len()))
    };
    assert!(frontend("decaf").lower(&program(limits::SOURCE_BYTES)).value.is_some());
    assert_eq!(codes(&frontend("decaf").lower(&program(limits::SOURCE_BYTES + 1)).diagnostics), ["E0001"]);
}

#[test]
fn errors_past_the_cap_are_counted_and_a_course_gets_them_all() {
    let body: String = (0..80).map(|number| format!("x{number} = 1;\n")).collect();
    let text = source(format!("void main() {{\n{body}}}"));
    let report = |format| frontend("decaf").with_format(format).check(&text).report;
    assert_eq!(report(Format::Short).matches("error[E0301]").count(), limits::SHOWN_DIAGNOSTICS);
    assert!(report(Format::Short).ends_with("program: 30 more not shown\n"));
    assert_eq!(report(Format::Course).matches("No declaration found").count(), 80);
}

#[test]
fn a_message_shows_only_part_of_a_long_line() {
    let name = "n".repeat(100_000);
    let report =
        frontend("mini").check(&source(format!("int {name}; fun main() int {{ return {name}x; }}"))).report;
    assert!(report.contains("program:1:100031") && report.len() < 2000, "{report:.3000}");
}
