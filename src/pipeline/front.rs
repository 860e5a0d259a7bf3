//! Runs a file's front end and prints what it has to say.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use polyc_dialect::{Frontend, Outcome, Source, limits};
use polyc_ir::{Module, text};
use serde_json::json;

use super::Stopwatch;
use crate::files::{self, tell};
use crate::options::{Diagnostics, SourceOptions};
use crate::registry::{DIALECTS, Language};
use crate::status::Rejected;

/// A source and the means to read it. A stage that finds errors prints them and fails as [`Rejected`].
pub(crate) struct Input {
    source: Source,
    /// None for IR text.
    frontend: Option<Frontend>,
    diagnostics: Diagnostics,
}

impl Input {
    pub(crate) fn open(path: &Path, options: &SourceOptions) -> Result<Input> {
        // An unknown subcommand arrives here too, and "no such file" serves it best.
        let language = options.lang.map_or_else(|| Language::of_file(path), Ok);
        if language.is_err() && !files::is_standard_stream(path) {
            files::read_source(path)?;
        }
        let frontend = match language? {
            Language::Dialect(dialect) => {
                let frontend = Frontend::new(dialect, &options.variants)?;
                Some(frontend.with_format(options.diagnostics.format()).with_siblings(DIALECTS))
            }
            Language::Ir if options.variants.is_empty() => None,
            Language::Ir => bail!("the IR has no variants"),
        };
        Ok(Input { source: files::read_source(path)?, frontend, diagnostics: options.diagnostics })
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// A dump that meets an error goes to standard output even so, as the courses' own do.
    pub(super) fn tokens(&self) -> Result<String> {
        let outcome = self.dialect()?.tokens(&self.source);
        if outcome.failed() {
            files::print(outcome.value.as_deref().unwrap_or_default())?;
        }
        self.conclude(outcome)
    }

    pub(super) fn ast(&self) -> Result<String> {
        self.conclude(self.dialect()?.ast(&self.source))
    }

    pub(super) fn typed_tree(&self) -> Result<String> {
        Ok(self.conclude(self.dialect()?.typed_tree(&self.source))?.to_string())
    }

    pub(crate) fn check(&self) -> Result<()> {
        match &self.frontend {
            Some(frontend) => self.conclude(frontend.check(&self.source)),
            None => self.parse_ir().map(drop),
        }
    }

    pub(super) fn lower(&self, stopwatch: &mut Stopwatch) -> Result<Module> {
        let Some(frontend) = &self.frontend else {
            return stopwatch.time("front end", || self.parse_ir());
        };
        let module = self.conclude(frontend.lower_watched(&self.source, || stopwatch.lap("front end")))?;
        stopwatch.lap("lowering");
        Ok(module)
    }

    pub(crate) fn lower_for_sanitiser(&self) -> Result<Module> {
        match &self.frontend {
            Some(frontend) => self.conclude(frontend.lower_for_sanitiser(&self.source)),
            None => Ok(Module { sanitize: true, ..self.parse_ir()? }),
        }
    }

    fn dialect(&self) -> Result<&Frontend> {
        self.frontend.as_ref().ok_or_else(|| anyhow::anyhow!("IR text has no token or tree dump"))
    }

    fn conclude<T>(&self, outcome: Outcome<T>) -> Result<T> {
        self.show(&outcome.report)?;
        ensure!(!outcome.failed(), Rejected);
        Ok(outcome.value.ok_or(Rejected)?)
    }

    fn show(&self, report: &str) -> Result<()> {
        if self.diagnostics == Diagnostics::Course {
            return files::print(report);
        }
        tell(report);
        Ok(())
    }

    fn parse_ir(&self) -> Result<Module> {
        let file = self.source.name();
        let contents = self.source.text();
        ensure!(
            contents.len() <= limits::SOURCE_BYTES,
            "`{file}` is over {} MiB",
            limits::SOURCE_BYTES >> 20
        );
        text::parse(contents).or_else(|error| {
            let at = self.source.position(error.span.start as u32);
            self.show(&if self.diagnostics == Diagnostics::Json {
                let problem =
                    json!({"severity": "error", "message": error.message, "line": at.line, "column": at.column});
                format!("{}\n", json!({"version": 1, "file": file, "language": "ir", "diagnostics": [problem]}))
            } else {
                format!("{file}:{}:{}: error: {error}\n", at.line, at.column)
            })?;
            Err(Rejected.into())
        })
    }
}
