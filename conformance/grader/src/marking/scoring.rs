//! From verdicts to points.

use polyc_harness::text::count;
use polyc_harness::{Judgement, Verdict};

use super::{Findings, is_harness_error};
use crate::course::Group;
use crate::exam::{Exam, Test};
use crate::results::{Marks, TestResult, total};

/// The marks of a submission, as yet with no owner.
pub(super) fn marks(exam: &Exam, mut findings: Findings) -> Marks {
    let judgements = findings.judgements.split_off(exam.controls.len());
    let controls: Vec<(&Test, Judgement)> = exam.controls.iter().zip(findings.judgements).collect();
    if controls.iter().any(|(_, judgement)| is_harness_error(judgement)) && findings.build_failure.is_none() {
        findings
            .doubts
            .insert("the harness could not try it on the sound programs of `must_accept`".to_owned());
    }
    let mut tests = Vec::new();
    for (test, judgement) in exam.tests.iter().zip(judgements) {
        let mut result = score(test, judgement);
        if result.judgement.passed()
            && let Some(reason) = reason_to_void(test.group, &controls)
        {
            result.score = 0.0;
            result.void = Some(reason);
        }
        tests.push(result);
    }
    let unrun = tests.iter().filter(|test| is_harness_error(&test.judgement));
    let has_failures = !tests.iter().all(TestResult::counts_as_passed);
    let mut marks = Marks {
        max_score: total(tests.iter().map(|test| test.max_score)),
        provisional: total(unrun.map(|test| test.score)),
        build: findings.build_failure,
        build_log: if has_failures { findings.remarks.build_log } else { String::new() },
        notes: findings.remarks.notes,
        doubts: findings.doubts.into_iter().collect(),
        tests,
        ..Marks::default()
    };
    marks.add_up();
    marks
}

fn score(test: &Test, judgement: Judgement) -> TestResult {
    let par = test.pace().map(|pace| pace.instructions);
    let share = match (judgement.verdict, test.group.speed.zip(par)) {
        (Verdict::Passed, Some(((speed, _), par))) => {
            judgement.instructions.map_or(0.0, |count| speed.share(count, par))
        }
        // The student has the benefit of the doubt until a later run settles it. No platform is told of it.
        (Verdict::Passed | Verdict::HarnessError, _) => 1.0,
        _ => 0.0,
    };
    TestResult {
        group: test.group.name.clone(),
        name: test.name.clone(),
        score: test.points * share,
        max_score: test.points,
        judgement,
        reference_instructions: par,
        void: None,
    }
}

/// A refusal shows something only if the compiler can tell a sound program from a faulty one: it
/// must accept one of the group's controls, and refuse no more than half. A crash on a sound program
/// is charged elsewhere, and is no refusal.
fn reason_to_void(group: &Group, controls: &[(&Test, Judgement)]) -> Option<String> {
    let own: Vec<&(&Test, Judgement)> =
        controls.iter().filter(|(test, _)| test.group.name == group.name).collect();
    let accepted =
        own.iter().filter(|(_, judgement)| judgement.passed() || is_harness_error(judgement)).count();
    let refused = own.iter().filter(|(_, judgement)| judgement.verdict == Verdict::CompileError).count();
    if accepted > 0 && 2 * refused <= own.len() {
        return None;
    }
    let (example, _) = own.iter().find(|(_, judgement)| !judgement.passed())?;
    Some(format!(
        "a refusal counts only from a compiler that accepts sound programs, and this one accepted {accepted} of {} \
         (try `{}`)",
        count(own.len(), "program"),
        crate::wording::one_line(example.name.as_bytes())
    ))
}
