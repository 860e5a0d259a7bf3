//! A large program's cold functions get less of a back end's effort, and must still be right.

use crate::support::{Folder, compilers};

const FUNCTIONS: i64 = 800;

/// Function `k` gives `k` times the sum of the squares below `n`, and is called twice.
fn program() -> String {
    let mut source = String::from("int total;\n");
    let mut calls = String::new();
    for k in 1..=FUNCTIONS {
        source += &format!(
            "fun f{k}(int n) void {{ int i; i = 0;
                 while (i < n) {{
                     if (total < 0) {{ print total endl; print i endl; print n endl; total = total / n; }}
                     total = total + {k} * i * i; i = i + 1;
                 }} }}\n"
        );
        calls += &format!("f{k}(n); f{k}(n + 1);\n");
    }
    source + &format!("fun main() int {{ int n; n = read; {calls} print total endl; return 0; }}")
}

#[test]
fn a_large_program_gives_the_same_with_less_effort() {
    let folder = Folder::with(&[("large.mini", &program())]);
    // The squares below 4 and below 5 add up to 14 and 30.
    let expected = format!("{}\n", (14 + 30) * FUNCTIONS * (FUNCTIONS + 1) / 2);
    for (options, _) in compilers() {
        folder.shell(&format!("echo 4 | polyc run {options} large.mini")).gives(0, &expected);
    }
}

#[cfg(feature = "llvm")]
#[test]
fn llvm_optimises_all_of_a_small_program_and_part_of_a_large_one() {
    let folder = Folder::with(&[("large.mini", &program()), ("small.mini", crate::support::FACTORIAL)]);
    let spares_some =
        |file: &str| folder.shell(&format!("polyc --emit=llvm-ir {file}")).succeeds().contains("optnone");
    assert!(spares_some("large.mini"));
    assert!(!spares_some("small.mini"));
}
