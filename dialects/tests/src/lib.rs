//! What must hold of every front end on any bytes at all. The seeded tests and the fuzzers share it.

use polyc_dialect::{Dialect, Format, Frontend, Source};

/// The dialects under test.
pub static DIALECTS: &[&dyn Dialect] = &[
    &polyc_mini::Mini,
    &polyc_minic::MiniC,
    &polyc_fdmj::Fdmj,
    &polyc_fdmj::Slp,
    &polyc_decaf::Decaf,
    &polyc_psu::Psu,
];

/// The dialect that `--lang` calls `name`.
pub fn dialect(name: &str) -> &'static dyn Dialect {
    DIALECTS.iter().copied().find(|dialect| dialect.info().name == name).expect("the dialect is listed")
}

/// Runs every stage on `bytes` with all of the dialect's variants or none, and says whether they were accepted.
///
/// # Panics
///
/// If a stage panics, a verdict lacks its reason or the reason its rule, or the IR does not verify.
pub fn exercise(dialect: &'static dyn Dialect, with_variants: bool, bytes: &[u8]) -> bool {
    let info = dialect.info();
    let variants: Vec<_> =
        info.variants.iter().filter(|_| with_variants).map(|variant| variant.name).collect();
    let frontend = Frontend::new(dialect, &variants).expect("the variants are its own");
    let source = Source::decode("input", bytes);

    frontend.clone().with_format(Format::Course).tokens(&source);
    let dumped = frontend.clone().with_format(Format::Course).ast(&source);
    let checked = frontend.clone().with_format(Format::Json).check(&source);
    let typed = frontend.typed_tree(&source);
    let lowered = frontend.with_siblings(DIALECTS).lower(&source);

    assert_eq!(dumped.value.is_none(), dumped.failed(), "a tree is dumped unless there is an error");
    assert_eq!(typed.value.is_none(), checked.failed(), "what passes the check has a typed tree");
    assert_eq!(lowered.value.is_none(), lowered.failed(), "there is IR unless there is an error");
    assert_eq!(lowered.failed(), lowered.report.contains("To learn more"), "an error is shown");
    assert!(lowered.failed() || !checked.failed(), "what builds passes the check");
    for diagnostic in &lowered.diagnostics {
        assert!(info.rule(diagnostic.code).is_some(), "{} states no rule for {}", info.name, diagnostic.code);
    }
    lowered.value.is_some_and(|module| polyc_ir::verify(&module).map(|()| true).expect("the IR verifies"))
}

/// A fuzzer's entry. The length of the input chooses the variants, so that any program is a seed as it stands.
pub fn fuzz(language: &str, bytes: &[u8]) {
    exercise(dialect(language), bytes.len().is_multiple_of(2), bytes);
}
