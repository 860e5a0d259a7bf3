//! The dump of the typed tree. Each program shows what its dialect leaves implicit.

use crate::{codes, frontend, source};

const PROGRAMS: &[[&str; 2]] = &[
    [
        "mini",
        "struct Cell { int n; };
struct Cell top;
fun main() int {
    top = new Cell;
    while (top != null && top.n < 1) { top.n = read; }
    delete top;
    return 0;
}",
    ],
    [
        "minic",
        "fun main() -> int {
    var n : int = 1;
    fun add(ref to : int) -> int return to = to + n;
    return add(n);
}",
    ],
    [
        "fdmj",
        "public int main() { return new Two().get() < 3; }
public class One { int n = 1; public int get() { return this.n; } }
public class Two extends One { public int get() { return 2; } }",
    ],
    [
        "decaf",
        "void main() {
    int i;
    for (i = 0; ReadLine() != \"end\"; i = i + 1) { bool i; i = true; if (i) break; }
}",
    ],
    [
        "psu",
        "class Main { public static void main(String[] args) { } }
class Scale {
    float half;
    public void set(int n) { half = n / 2 + 0.1f; }
}",
    ],
];

#[test]
fn each_dialect_s_tree() {
    for [language, text] in PROGRAMS {
        let dump = frontend(language).typed_tree(&source(text)).value.expect("the program is valid");
        insta::assert_snapshot!(*language, format!("{text}\n\n{dump}"));
    }
}

#[test]
fn a_row_points_at_its_source() {
    let text = source("void main() {\n    Print(1 < 2);\n}");
    let dump = frontend("decaf").typed_tree(&text).value.unwrap();
    let row = dump.rows.iter().find(|row| row.title == "Binary Less").unwrap();
    assert_eq!((text.slice(row.span), row.line, row.ty.as_deref()), ("1 < 2", 2, Some("bool")));
}

#[test]
fn a_program_with_errors_has_no_tree() {
    let outcome = frontend("decaf").typed_tree(&source("void main() { Print(1 + true); }"));
    assert!(outcome.value.is_none());
    assert_eq!(codes(&outcome.diagnostics), ["E0401"]);
}
