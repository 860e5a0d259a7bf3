//! `polyc gen`, `polyc fuzz` and `polyc reduce`, and through them the whole compiler.

use crate::support::{Folder, engines};

#[test]
fn every_engine_agrees_with_the_generator() {
    let engines: Vec<_> = engines().map(|engine| engine.to_string()).collect();
    let ran =
        Folder::with(&[]).shell(&format!("polyc fuzz --count=72 --size=30 --engines={}", engines.join(",")));
    assert!(ran.succeeds().ends_with("72 passed, 0 failed\n"));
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
    let fuzzed = folder.shell(&format!(
        "polyc fuzz --lang=decaf --count=40 --size=12 --no-traps --without=input --reduce-for=0 {subject}"
    ));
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

#[test]
fn cases_with_input_variants_and_run_time_errors_come_with_their_side_files() {
    let folder = Folder::with(&[]);
    let make = "polyc gen --suite suite --count=20 --size=20 --with=input,variants,traps,zero-defaults";
    let ran = folder.shell(&format!("{make} && polyc test suite --engines=interp -O0"));
    assert!(ran.succeeds().contains(" 0 failed"), "{ran:#?}");
    let errors = folder.shell("cat suite/*/trap/*.trap");
    for error in ["division by zero", "null reference", "index out of bounds"] {
        assert!(errors.succeeds().contains(&format!(": runtime error: {error}\n")), "{errors:#?}");
    }
    folder.shell("ls suite/mini/*/*.in && grep -qx -- '-X 2026' suite/fdmj/*/*.flags").succeeds();
}

#[test]
fn a_feature_can_be_switched_off() {
    let folder = Folder::with(&[]);
    let uses = |language, option: &str, pattern| {
        let programs =
            format!("for seed in 1 2 3 4 5; do polyc gen --lang={language} --seed=$seed {option}; done");
        folder.shell(&format!("{programs} | grep -E '{pattern}'")).status == Some(0)
    };
    for (language, feature, pattern) in [
        ("mini", "wide-literals", "[0-9]{11}"),
        ("mini", "records", "struct"),
        ("decaf", "remainder,double-remainder", "%"),
        ("minic", "references", "ref "),
        ("fdmj", "loops", "while"),
    ] {
        assert!(uses(language, "", pattern), "{feature} is never used");
        assert!(!uses(language, &format!("--without={feature}"), pattern), "{feature} is still used");
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let folder = Folder::with(&[]);
    folder.shell("polyc gen --lang=mini --with=input").is_refused("needs --suite");
    folder.shell("polyc gen --lang=mini -X 2026").is_refused("it has: arrays");
    folder.shell("polyc fuzz --with=loops --without=loops").is_refused("both --with and --without");
}

/// A compiler that throws one exception at a loop, and another at a literal of more than ten digits.
const TWO_FAULTS: &str = r#"
throw() { echo "Exception in thread \"main\" $1" >&2; exit 1; }
if grep -q while "$1"; then throw NoLoopsYet; fi
if literal=$(grep -Eo '[0-9]{11,}' "$1"); then throw "NumberTooLong: $literal"; fi
"#;
const TWO_FAULTS_OPTIONS: &str = r#"--compile "sh $PWD/faulty {source}" \
    --run "$POLYC run --backend=interp -O0 {source}""#;

#[test]
fn reducing_does_not_drift_to_another_fault() {
    let program =
        "fun main() int {\n  while (false) { print 2 endl; }\n  print 77000000000 endl;\n  return 0;\n}\n";
    let folder = Folder::with(&[("faulty", TWO_FAULTS), ("both.mini", program)]);
    let reduced = folder.shell(&format!("polyc reduce both.mini {TWO_FAULTS_OPTIONS}"));
    assert!(reduced.succeeds().contains("while") && !reduced.stdout.contains("print"), "{reduced:#?}");
}

#[test]
fn failures_are_grouped_by_symptom_and_one_of_each_is_reduced() {
    let folder = Folder::with(&[("faulty", TWO_FAULTS)]);
    let options = "--lang=mini --count=60 --size=8 --no-traps --reduce-for=600";
    let fuzzed = folder.shell(&format!("polyc fuzz {options} {TWO_FAULTS_OPTIONS}"));
    assert_eq!(fuzzed.stdout.matches("FAIL ").count(), 2, "{fuzzed:#?}");
    assert!(fuzzed.stdout.contains("Try --without=loops"), "{fuzzed:#?}");

    let examples =
        folder.shell("for small in fuzz-failures/mini/run/small-*.mini; do sh faulty $small; done");
    assert!(
        examples.stderr.contains("NoLoopsYet") && examples.stderr.contains("NumberTooLong"),
        "{examples:#?}"
    );
    let small = folder.shell("cat fuzz-failures/mini/run/small-*.mini");
    assert!(small.succeeds().lines().count() <= 20, "{small:#?}");

    let spared =
        folder.shell(&format!("polyc fuzz {options} --without=loops,wide-literals {TWO_FAULTS_OPTIONS}"));
    assert!(spared.succeeds().ends_with("60 passed, 0 failed\n"));
}
