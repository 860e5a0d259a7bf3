//! The checks that one case gives rise to.

use super::{Outside, Subject};
use crate::{Case, Engine, ErrorDetail, Kind, Recipe};

/// The column of the report for checks that run no program.
pub(super) const FRONT_END: &str = "front end";

/// One case under one recipe.
pub(super) struct Check<'a> {
    pub(super) case: &'a Case,
    /// What filters match, such as `mini/run/gcd armv7 -O2`.
    pub(super) name: String,
    /// Its column in the report.
    pub(super) column: String,
    pub(super) recipe: Recipe,
}

pub(super) fn checks<'a>(case: &'a Case, subject: &Subject) -> Vec<Check<'a>> {
    match subject {
        Subject::Polyc { engines, levels } if case.kind.is_executed() => on_engines(case, engines, levels),
        Subject::Polyc { .. } => on_front_end(case),
        Subject::Outside(outside) => on_outside(case, outside).into_iter().collect(),
    }
}

fn on_engines<'a>(case: &'a Case, engines: &[Engine], levels: &[u8]) -> Vec<Check<'a>> {
    let mut checks = Vec::new();
    for &engine in engines.iter().filter(|&&engine| engine != Engine::Interp || case.kind != Kind::Bench) {
        for level in levels.iter().map(|level| format!("-O{level}")) {
            let name = format!("{case} {engine} {level}");
            checks.push(Check { case, name, column: engine.to_string(), recipe: engine.recipe(&[&level]) });
        }
    }
    checks
}

fn on_front_end(case: &Case) -> Vec<Check<'_>> {
    let check = |suffix: &str, detail| {
        let recipe = Recipe::front_end(case.kind, detail);
        Check { case, name: format!("{case}{suffix}"), column: FRONT_END.to_owned(), recipe }
    };
    let has = |extension| case.kind == Kind::Reject && case.source.with_extension(extension).exists();
    let mut checks = vec![check("", ErrorDetail::None)];
    checks.extend(has("err").then(|| check(" course-diagnostics", ErrorDetail::Text)));
    checks.extend(has("errors").then(|| check(" error-codes", ErrorDetail::Codes)));
    checks
}

fn on_outside<'a>(case: &'a Case, outside: &Outside) -> Option<Check<'a>> {
    let (recipe, column) = match case.kind {
        Kind::Run | Kind::Bench | Kind::Trap => (&outside.program, "programs"),
        Kind::Accept | Kind::Reject => (&outside.check, FRONT_END),
        Kind::Tokens => (&outside.tokens, FRONT_END),
        Kind::Ast => (&outside.ast, FRONT_END),
    };
    Some(Check { case, name: case.to_string(), column: column.to_owned(), recipe: recipe.clone()? })
}
