//! The parser and the verifier name what is wrong, and point to it.

use polyc_ir::text;

/// The text of `@f(x: i32, p: %P) -> i32`, what the error says, and the text that it points to.
const BODIES: &[(&str, &str, &str)] = &[
    ("b0: return y", "`y` is not defined", "y"),
    ("b0: jump away", "`away` is not defined", "away"),
    ("b0: x: i32 = add 1, 2 return x", "`x` is defined twice", "x"),
    ("b0: y: i32 = frobnicate x return y", "expected an instruction", "frobnicate"),
    ("b0: return 2147483648", "does not fit", "2147483648"),
    ("b0: call print_str(\"\\q\") return 0", "unknown escape", "\"\\q\""),
    ("b0: y: i32 = load p->%P::absent return y", "`absent` is not defined", "absent"),
    ("b0: y: i32 = add x, 1i64 return y", "an operand has the wrong type", "y"),
    ("b0: y: i64 = add x, x return x", "the result has the wrong type", "y"),
    ("b0: y: i32 = convert 1.5f32 return y", "no such conversion", "y"),
    ("b0: y: i32 = add y, 1 return y", "not defined on every path", "y"),
    ("b0: y: i32 = load p->%Q::extra return y", "no such field", "y"),
    ("b0: y: i32 = call_method 0(p) return y", "no such callee", "y"),
    ("b0: call print_i32() return 0", "number of arguments", "call"),
    ("b0: delete p return 0", "an operand has the wrong type", "delete"),
    ("b0: return true", "the result has the wrong type", "@f"),
    ("b0: branch x, b1, b1 b1: return 0", "the condition is no bool", "@f"),
    ("b0: jump b1 b1(y: i32): return y", "number of arguments", "@f"),
    ("b0: jump b0", "an edge leads to the entry block", "@f"),
    ("b0: branch true, b1, b2 b1: y: i32 = neg x jump b2 b2: return y", "not defined on every path", "@f"),
    ("b0: branch true, b1, b2 b1: jump b2 b2: jump b1", "a loop has two ways in", "@f"),
];

fn refusal(text: &str) -> (String, &str) {
    let error = text::parse(text).unwrap_err();
    (error.message, &text[error.span])
}

#[test]
fn faulty_bodies_are_refused() {
    for &(body, message, culprit) in BODIES {
        let records = "record %P (value: i32) record %Q extends %P (extra: i32)";
        let text = crate::module_text(&format!("{records} fun @f(x: i32, p: %P) -> i32 {{ {body} }}"));
        let (found, pointed_at) = refusal(&text);
        assert!(found.contains(message) && pointed_at == culprit, "{body}: {found}, at `{pointed_at}`");
    }
}

#[test]
fn faulty_declarations_are_refused() {
    let method =
        |name, receiver, result| format!("fun @{name}(this: {receiver}) -> {result} {{ b0: unreachable }}");
    let (a, b) = (method("a", "%A", "i32"), method("b", "%B", "bool"));
    for (text, message) in [
        ("global $g: void".to_owned(), "expected the type of a value"),
        ("record %A extends %A ()".to_owned(), "`%A` is not defined here"),
        ("fun @start() -> void { b0: return }".to_owned(), "must be () -> i32"),
        (format!("record %A () methods (@a) record %B extends %A () {a}"), "shorter than the parent's"),
        (format!("record %A () methods (@b) record %B () {b}"), "must accept the record"),
        (
            format!("record %A () methods (@a) record %B extends %A () methods (@b) {a} {b}"),
            "another signature",
        ),
    ] {
        let (found, _) = refusal(&crate::module_text(&text));
        assert!(found.contains(message), "{text}: {found}");
    }
}

#[test]
fn another_version_is_refused() {
    assert_eq!(refusal("version 2"), ("this polyc reads version 1 of the IR".to_owned(), "2"));
}
