//! `polyc run --sanitize`.

use crate::support::{Folder, Ran};

fn sanitise(name: &str, source: &str) -> Ran {
    let flags = if source.contains("int_array") { "-X arrays" } else { "" };
    Folder::with(&[(name, source)]).shell(&format!("polyc run --sanitize --diagnostics=short {flags} {name}"))
}

/// The program is stopped at the line that holds `HERE`, for this reason.
#[track_caller]
fn assert_stops(name: &str, source: &str, reason: &str) {
    let line = 1 + source.lines().position(|line| line.contains("HERE")).expect("the line is marked");
    let ran = sanitise(name, source);
    let report = format!("{name}:{line}: runtime error: {reason}");
    assert!(ran.status == Some(70) && ran.stderr.contains(&report), "wanted {report}, but {ran:#?}");
}

#[test]
fn a_report_has_the_output_so_far_and_the_calls() {
    let source = "fun twice(int n) int {\n return n + n;\n}\nfun main() int {\n print 1;\n return twice(9223372036854775807);\n}";
    let report =
        "a.mini:2: runtime error: integer overflow\n    in twice at a.mini:2\n    in main at a.mini:6\n";
    assert_eq!(sanitise("a.mini", source).gives(70, "1 ").stderr, report);
}

#[test]
fn reading_what_is_unset() {
    let variable = "read of an unset variable";
    assert_stops("a.mini", "fun main() int { int x; if (false) { x = 1; }\n return x; # HERE\n}", variable);
    assert_stops("a.decaf", "int g;\nvoid main() {\n Print(g); // HERE\n}", variable);
    let each_turn = "void main() { int i; for (i = 0; i < 2; i = i + 1) { int x; if (i == 0) x = 1;\n Print(x); // HERE\n} }";
    assert_stops("a.decaf", each_turn, variable);
    let field = "struct S { int a; int b; };\nfun main() int { struct S s; s = new S; s.a = 1;\n return s.b; # HERE\n}";
    assert_stops("a.mini", field, "read of an unset field");
    let element =
        "public int main() { int[] a; a = new int[2]; a[0] = 1;\n putarray(2, a); // HERE\n return 0; }";
    assert_stops("a.fmj", element, "read of an unset element");
}

#[test]
fn using_what_is_deleted() {
    let program = |ending: &str| {
        format!(
            "struct S {{ int a; }};\nfun main() int {{ struct S s, t; s = new S; s.a = 1;\n delete s;\n t = new S; t.a = 2;\n {ending} # HERE\n return 0; }}"
        )
    };
    assert_stops("a.mini", &program("print s.a;"), "use after `delete`: it was deleted on line 3");
    assert_stops("a.mini", &program("s.a = 3;"), "use after `delete`: it was deleted on line 3");
    assert_stops("a.mini", &program("delete s;"), "deleted twice: it was first deleted on line 3");
    let array =
        "fun main() int { int_array a; a = new int_array[0];\n delete a;\n delete a; # HERE\n return 0; }";
    assert_stops("a.mini", array, "deleted twice: it was first deleted on line 2");
}

#[test]
fn following_a_reference_to_a_dead_local() {
    let source = "fun same(ref x : int) -> ref int { return x; }
        fun leak() -> ref int {
            var local : int = 1;
            return same(local);
        }
        fun main() -> int {
            ref r : int = leak();
            return r; # HERE
        }";
    assert_stops("a.mc", source, "use of a reference to a dead local, which was declared on line 3");
}

#[test]
fn a_missing_result_matters_only_if_it_is_used() {
    let program = |statement: &str| format!("int f() {{\n}} // HERE\nvoid main() {{ int x; {statement} }}");
    assert_stops("a.decaf", &program("Print(f());"), "use of a missing result");
    assert_stops("a.decaf", &program("x = f();"), "use of a missing result");
    sanitise("a.decaf", &program("f();")).gives(0, "");
    sanitise("a.fmj", "public int main() { putint(1); }").gives(0, "1");
}

#[test]
fn every_operator_that_can_overflow() {
    let program = |expression: &str| {
        format!("void main() {{ int m; m = -2147483648;\n Print({expression}); // HERE\n}}")
    };
    for expression in ["m + -1", "m - 1", "m * 2", "m / -1", "m % -1", "-m"] {
        assert_stops("a.decaf", &program(expression), "integer overflow");
    }
    sanitise("a.decaf", &program("m + 2147483647")).gives(0, "-1");
    let folder = Folder::with(&[("a.decaf", &program("m - 1"))]);
    folder.shell("polyc run --sanitize --allow-overflow a.decaf").gives(0, "2147483647");
}
