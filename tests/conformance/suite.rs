//! The project's own suite, on every engine.

use std::collections::BTreeMap;
use std::path::Path;

use polyc_harness::suite::{self, Options, Subject};
use polyc_harness::{Case, Engine, Expected, Kind};

use crate::class::POLYC;

fn cases() -> Vec<Case> {
    Case::discover(&Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance/suite")).expect("the suite")
}

#[test]
fn the_suite_passes_on_every_engine_unoptimised_and_optimised() {
    let engines =
        Engine::ALL.into_iter().filter(|engine| cfg!(feature = "llvm") || !engine.needs_llvm()).collect();
    let report =
        suite::run(&cases(), &Options::new(POLYC, Subject::Polyc { engines, levels: vec![0, 2] })).unwrap();
    assert!(report.all_passed(), "{report}");
}

#[test]
fn every_trap_case_says_which_error_it_expects() {
    for case in cases().iter().filter(|case| case.kind == Kind::Trap) {
        assert!(case.source.with_extension("trap").exists(), "{case} has no .trap file");
    }
}

#[test]
fn the_members_of_a_family_expect_the_same_numbers() {
    let mut families = BTreeMap::<String, Vec<_>>::new();
    for case in cases().iter().filter(|case| case.name.starts_with("family-")) {
        families.entry(case.name.clone()).or_default().push(Expected::load(case).unwrap().output.unwrap());
    }
    assert!(families.len() >= 20);
    for (name, outputs) in families {
        assert!(outputs.len() >= 3 && outputs.iter().all(|output| *output == outputs[0]), "{name}");
    }
}
