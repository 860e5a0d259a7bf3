//! What someone must look into before the grades are given out. The gravest comes last, where a terminal leaves it in sight.

use std::collections::BTreeMap;

use polyc_harness::text::{count, printable};
use polyc_harness::{Isolation, Verdict};

use crate::results::Results;
use crate::wording::{list, list_with_verb};

const FAULTS_SHOWN: usize = 5;
/// From this size, a class that fails as one casts doubt on the course rather than on the students.
const TELLING_CLASS: usize = 3;

pub(super) fn all(results: &Results) -> Vec<String> {
    let mut warnings = results.warnings.clone();
    for marks in &results.submissions {
        warnings.extend(marks.notes.iter().map(|note| format!("{}: {note}", marks.id)));
    }
    warnings.extend(super::worksheet::warnings(results));
    warnings.extend(universal_failures(results));
    warnings.extend(harness_faults(results));
    warnings.extend(scores_held_back(results));
    warnings.extend(isolation_warning(results));
    warnings
}

pub(crate) fn isolation_warning(results: &Results) -> Option<String> {
    let danger = match results.isolation {
        Isolation::Bubblewrap => return None,
        Isolation::SeparateUser => {
            "use the network, and read expected output, hidden tests, classmates' work and polyc itself unless their \
             folders are closed to other users (chmod 700)"
        }
        Isolation::Limits => {
            "use the network, run polyc, read expected output and hidden tests, and change any file of yours, the results among them"
        }
    };
    let explanation =
        results.weakness.iter().flat_map(|weakness| weakness.lines()).map(|line| format!("\n  {line}"));
    Some(format!(
        "WEAK ISOLATION ({}). A submission can {danger}.{}",
        results.isolation,
        explanation.collect::<String>()
    ))
}

fn scores_held_back(results: &Results) -> Option<String> {
    let unsettled: Vec<&str> =
        results.submissions.iter().filter(|marks| !marks.is_final()).map(|marks| &*marks.id).collect();
    if unsettled.is_empty() {
        return None;
    }
    let mut doubts: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for marks in &results.submissions {
        for doubt in &marks.doubts {
            doubts.entry(doubt).or_default().push(&marks.id);
        }
    }
    let reasons: String = doubts.iter().map(|(doubt, ids)| format!("\n  {}: {doubt}", list(ids))).collect();
    let who = list_with_verb(&unsettled, "has", "have");
    Some(format!(
        "{who} no final score, and no platform's file gives one. Mend the cause and grade again.{reasons}"
    ))
}

fn harness_faults(results: &Results) -> Option<String> {
    let mut causes = BTreeMap::<&str, (usize, String)>::new();
    for marks in &results.submissions {
        for test in marks.tests.iter().filter(|test| test.judgement.verdict == Verdict::HarnessError) {
            let message = test.judgement.failure.as_ref().map_or("", |failure| &failure.message);
            causes.entry(message).or_insert_with(|| (0, format!("{} on {}", marks.id, test.title()))).0 += 1;
        }
    }
    let all: usize = causes.values().map(|(times, _)| times).sum();
    let lines = causes
        .iter()
        .take(FAULTS_SHOWN)
        .map(|(cause, (times, first))| format!("\n  {times} x {cause} (first: {first})"));
    let advice = "Their points are given provisionally, and only they will be run next time.";
    (all > 0).then(|| {
        format!("the harness could not run {}. {advice}{}", count(all, "test"), lines.collect::<String>())
    })
}

/// A tool that only students' own scripts call cannot be told from their mistakes, except by its striking everyone.
fn universal_failures(results: &Results) -> Option<String> {
    let passes_any = |group: &str| {
        let mut tests = results.submissions.iter().flat_map(|marks| &marks.tests);
        tests.any(|test| {
            test.group == group && matches!(test.judgement.verdict, Verdict::Passed | Verdict::HarnessError)
        })
    };
    let failed: Vec<&str> =
        results.groups.iter().map(|group| &*group.name).filter(|group| !passes_any(group)).collect();
    let advice = "Read a failure before you publish: the sandbox may lack something, which `[sandbox] share` can show.";
    let is_telling = results.handed_in().count() >= TELLING_CLASS && !failed.is_empty();
    is_telling
        .then(|| format!("nobody passed any test of {}. {advice}", printable(failed.join(", ").as_bytes())))
}
