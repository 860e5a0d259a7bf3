//! Makes a small example of each symptom.
//!
//! The [reducer](crate::reduce) knows only text, so it cannot drop a read without shifting the input that later
//! reads find. A generated program still has its model, from which the input is written anew each time. So that
//! is pruned first, and the reducer is given what is left.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::Result;
use polyc_harness::suite::{progress_bar, workers};
use polyc_harness::{Language, Limits, Reference};
use rayon::prelude::*;

use super::Campaign;
use super::report::{Example, Failure, Report};
use crate::draft::Draft;
use crate::generated::CaseFiles;
use crate::model::{ExprId, ExprKind, Literal, Program, Stmt, StmtId};
use crate::reduce::{Oracle, reduce_until};
use crate::subject::{PATIENCE_SECONDS, Test};

impl Campaign {
    /// Reduces the shortest program of each symptom for about `time_each`, and keeps it as `small-SEED`.
    ///
    /// `may_be_valid` is given a language, flags and a text. It must be true of every valid program.
    pub fn reduce(
        &self,
        report: &mut Report,
        time_each: Duration,
        may_be_valid: impl Fn(Language, &[String], &str) -> bool + Sync,
    ) -> Result<()> {
        let progress = progress_bar(report.groups.len());
        workers(self.jobs)?.install(|| {
            report.groups.par_iter_mut().for_each(|group| {
                let example = self.example(&group.shortest, time_each, &may_be_valid);
                group.example = example.unwrap_or_else(|why| Example::Unavailable(format!("{why:#}")));
                progress.inc(1);
            });
        });
        progress.finish_and_clear();
        Ok(())
    }

    fn example(
        &self,
        failure: &Failure,
        time: Duration,
        may_be_valid: impl Fn(Language, &[String], &str) -> bool,
    ) -> Result<Example> {
        let began = Instant::now();
        let language = failure.settings.language;
        let subject = &failure.subjects[0];
        let reference = Reference::new(&self.polyc)?;
        let limits = Limits::generous(PATIENCE_SECONDS);
        let scratch = tempfile::tempdir()?;

        let pruned = prune(Draft::new(failure.settings)?, began + time / 2, |draft| {
            let test = Test::load(draft.finish().write_case(scratch.path())?)?;
            let mistake = subject.mistake(&reference, &test, &limits);
            Ok(mistake.is_some_and(|mistake| mistake.symptom == failure.mistake.symptom))
        })?
        .finish();

        let case = pruned.write_case(scratch.path())?;
        let mut oracle = Oracle::new(&self.polyc, &case, &pruned.source, &failure.subjects[..1])?;
        let is_worth_trying = |text: &str| may_be_valid(language, &pruned.flags, text);
        let source = reduce_until(Some(began + time), &mut oracle, &pruned.source, is_worth_trying)?;

        let name = format!("small-{}", failure.settings.seed);
        let files = CaseFiles::of(source, &oracle.test);
        let test = Test::load(files.write_into(&self.keep_in, language, oracle.test.case.kind, &name)?)?;
        // Trying again from where it is kept makes the commands in the report work.
        let mistake = subject.mistake(&reference, &test, &limits).unwrap_or(oracle.mistake);
        Ok(Example::Reduced { case: test.case, source: files.source, judgement: mistake.judgement })
    }
}

/// One way to make a model simpler.
#[derive(Clone, Copy)]
enum Cut {
    Drop(StmtId),
    /// Puts in a read's place the first number that it finds.
    Inline(ExprId, i64),
}

/// Delta debugging (Zeller and Hildebrandt): tries all the cuts at once, then each half of those that cannot all
/// be made, and so on.
fn prune(mut draft: Draft, deadline: Instant, still_fails: impl Fn(&Draft) -> Result<bool>) -> Result<Draft> {
    let all = cuts(&draft.program);
    let mut text = draft.finish().source;
    let mut untried = VecDeque::from([&all[..]]);
    while let Some(run) = untried.pop_front()
        && Instant::now() < deadline
    {
        let Some(candidate) = draft.revised(with_cuts(&draft.program, run)) else { continue };
        let new_text = candidate.finish().source;
        // Cuts within a statement that has already gone change nothing.
        if new_text == text || still_fails(&candidate)? {
            draft = candidate;
            text = new_text;
        } else if run.len() > 1 {
            let (first, second) = run.split_at(run.len() / 2);
            untried.extend([second, first]);
        }
    }
    Ok(draft)
}

/// Declarations stay, since the names would be missed. The reducer removes those that end up unused.
fn cuts(program: &Program) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (id, expression) in program.expressions.iter() {
        if let ExprKind::Read(numbers) = &expression.kind
            && let Some(&first) = numbers.first()
        {
            cuts.push(Cut::Inline(id, first));
        }
    }
    for (id, statement) in program.statements.iter() {
        if !matches!(statement, Stmt::Nothing | Stmt::Declare(..) | Stmt::Define(_)) {
            cuts.push(Cut::Drop(id));
        }
    }
    cuts
}

fn with_cuts(program: &Program, cuts: &[Cut]) -> Program {
    let mut program = program.clone();
    for &cut in cuts {
        match cut {
            Cut::Drop(statement) => program.statements[statement] = Stmt::Nothing,
            Cut::Inline(read, number) => {
                program.expressions[read].kind = ExprKind::Literal(Literal::Int(number))
            }
        }
    }
    program
}
