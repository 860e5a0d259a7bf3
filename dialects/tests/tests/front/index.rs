//! What an editor learns about a name.

use crate::{frontend, source};

/// `^` stands before a use, and `$` before the declaration that it should lead to.
const CASES: &[(&str, &str, &str)] = &[
    ("mini", "struct P { bool $on; }; fun f(struct P p) void { p.^on = 1; }", "P.on: bool"),
    ("mini", "struct $P { int x; }; struct ^P p;", "struct P"),
    ("decaf", "int x; void main() { string $x; ^x = ReadLine(); }", "x: string"),
    ("decaf", "void main() { ^f(1.0); } int $f(double d) { return 0; }", "f(d: double) -> int"),
    (
        "fdmj",
        "public int main() { return new B().^m(0); } public class A { public int $m(int n) { return n; } }
         public class B extends A {}",
        "A.m(n: int) -> int",
    ),
    ("slp", "public int main() { $a = 1; putint(^a); }", "a: int"),
    (
        "psu",
        "class A { float[] $xs; } class B extends A { public int n() { return ^xs.length(); } }",
        "A.xs: float[]",
    ),
    ("psu", "class A {} class $^B extends A {}", "class B extends A"),
    (
        "minic",
        "fun f(ref $g : (int) -> bool) -> bool { fun h() -> bool return ^g(1); }",
        "g: ref (int) -> bool",
    ),
];

#[test]
fn a_name_leads_to_its_declaration_and_its_type() {
    for (language, marked, description) in CASES {
        let offset = |mark, other| marked.replace(other, "").find(mark).unwrap() as u32;
        let text = source(marked.replace(['^', '$'], ""));
        let name = frontend(language).index(&text).value.unwrap().name_at(&text, offset('^', '$')).unwrap();
        assert_eq!((name.declaration.start, name.description.as_str()), (offset('$', '^'), *description));
    }
}
