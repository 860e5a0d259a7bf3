//! A Decaf program that is nearly all loops, with its twin in C. Loops are what an optimiser works hardest on.
//!
//! Decaf's statements are C's, so only the first lines and `main` differ.

use fastrand::Rng;

const FUNCTIONS: usize = 500;
/// How many functions each of the helpers calls.
const GROUP: usize = 5;
const NESTS_IN_A_FUNCTION: usize = 2;

const DECAF_MAIN: &str = "void main() { Print(all(ReadInteger()), \"\\n\"); }\n";
const C_LIBRARY: &str = "int printf(const char *, ...), scanf(const char *, ...);\n";
const C_MAIN: &str = "int main(void) { int n; scanf(\"%d\", &n); printf(\"%d\\n\", all(n)); return 0; }\n";

pub(crate) fn decaf() -> String {
    functions("") + DECAF_MAIN
}

/// The workers are `static`, so that clang need not compile one that it has inlined.
pub(crate) fn c() -> String {
    format!("{C_LIBRARY}{}{C_MAIN}", functions("static "))
}

fn functions(linkage: &str) -> String {
    let mut random = Rng::with_seed(1);
    let mut lines = vec!["int total;".to_owned()];
    for function in 0..FUNCTIONS {
        lines.push(format!("{linkage}int work{function}(int n, int a) {{"));
        lines.push("    int i; int j; int b;".to_owned());
        lines.push("    b = a + total;".to_owned());
        for _ in 0..NESTS_IN_A_FUNCTION {
            lines.extend(nest(&mut random));
        }
        lines.push("    return a + b;".to_owned());
        lines.push("}".to_owned());
    }
    for group in 0..FUNCTIONS / GROUP {
        lines.push(format!("int group{group}(int n, int a) {{"));
        lines.extend((group * GROUP..(group + 1) * GROUP).map(|work| format!("    a = work{work}(n, a);")));
        lines.push("    return a; }".to_owned());
    }
    lines.push("int all(int a) {".to_owned());
    lines.push("    int n; n = a % 50;".to_owned());
    lines.extend((0..FUNCTIONS / GROUP).map(|group| format!("    a = group{group}(n, a);")));
    lines.push("    return a; }\n".to_owned());
    lines.join("\n")
}

fn nest(random: &mut Rng) -> [String; 7] {
    let (step, start) = (random.u32(1..4), ["0", "1", "i"][random.usize(..3)]);
    [
        format!("    for (i = 0; i < n; i = i + {step}) {{"),
        format!("        for (j = {start}; j < n; j = j + 1) {{"),
        format!("            {}", statement(random, "a")),
        format!("            {}", statement(random, "b")),
        "        }".to_owned(),
        format!("        total = total + a % {};", random.u32(2..100)),
        "    }".to_owned(),
    ]
}

fn statement(random: &mut Rng, sum: &str) -> String {
    let constant = random.u32(2..30);
    match random.u32(..5) {
        0 => format!("{sum} = {sum} + (i * j + n) % {constant};"),
        1 => format!("{sum} = {sum} + j * j / {constant} - i;"),
        2 => format!("if ((i + j) % {constant} == 0) {sum} = {sum} + j; else {sum} = {sum} - i;"),
        3 => format!("if (j * {constant} - total > {sum}) {sum} = j * {constant} - total;"),
        _ => format!("{sum} = {sum} * {constant} + j / (i + 1);"),
    }
}
