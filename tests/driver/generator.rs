//! `polyc gen`, `polyc fuzz` and `polyc reduce`, and through them the whole compiler.

use crate::support::{Folder, engines};

#[test]
fn every_engine_agrees_with_the_generator() {
    let engines: Vec<_> = engines().map(|engine| engine.to_string()).collect();
    let ran =
        Folder::with(&[]).shell(&format!("polyc fuzz --count=48 --size=50 --engines={}", engines.join(",")));
    assert!(ran.succeeds().ends_with("48 passed, 0 failed\n"));
}

#[test]
fn programs_are_clean_under_the_sanitiser_and_print_plenty() {
    let folder = Folder::with(&[]);
    let sanitised = r#"--run "$POLYC run --sanitize --lang={lang} {source}""#;
    let ran = folder.shell(&format!("polyc gen --suite suite --count=25 && polyc test suite {sanitised}"));
    assert!(ran.succeeds().contains("150 passed, 0 failed"), "{ran:#?}");
    let lines: usize = folder.shell("cat suite/*/run/*.out | wc -l").succeeds().trim().parse().unwrap();
    assert!(lines > 150 * 40, "only {lines} lines");
}

#[test]
fn an_injected_error_is_the_only_one() {
    let ran = Folder::with(&[])
        .shell("polyc gen --suite suite --count=30 --size=20 --error && polyc test suite --only error-codes");
    assert!(ran.succeeds().contains("180 passed, 0 failed"), "{ran:#?}");
}

#[test]
fn a_seed_decides_the_program() {
    let folder = Folder::with(&[]);
    let [first, again, other] = [5, 5, 6]
        .map(|seed| folder.shell(&format!("polyc gen --lang=psu --seed={seed}")).succeeds().to_owned());
    assert!(first == again && first != other);
}

/// The outside compiler here takes `<=` for `<`.
#[test]
fn a_faulty_compiler_is_caught_and_its_fault_is_reduced() {
    let faulty = r#"sed 's/<=/</' "$1" | "$POLYC" run --backend=interp -O0 --lang=decaf -"#;
    let folder = Folder::with(&[("faulty", faulty)]);
    let subject = r#"--run "sh $PWD/faulty {source}""#;
    let fuzzed = folder.shell(&format!("polyc fuzz --lang=decaf --count=40 --size=12 --no-traps {subject}"));
    assert!(
        fuzzed.status == Some(1) && fuzzed.stdout.contains("FAIL fuzz-failures/decaf/run/gen-"),
        "{fuzzed:#?}"
    );

    let reduce =
        format!("polyc reduce $(ls -Sr fuzz-failures/decaf/run/*.decaf | head -1) {subject} -o small.decaf");
    folder.shell(&reduce).succeeds();
    let small = folder.read("small.decaf");
    assert!(small.contains("<=") && small.lines().count() <= 12, "{small}");
    let right = folder.shell("polyc run --sanitize --allow-overflow small.decaf");
    assert_ne!(right.succeeds(), folder.shell("sh faulty small.decaf").stdout);
    folder.shell("polyc reduce --engines=interp small.decaf").is_refused("no disagreement");
}
