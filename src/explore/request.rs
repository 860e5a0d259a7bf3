//! What the page may ask for. `web/src/types.js` describes the same messages from its side.

use anyhow::{Context, Result, bail, ensure};
use polyc_backend::Target;
use polyc_dialect::{Dialect, Format, Frontend, Source};
use polyc_ir::passes::{Checks, Level};
use serde::{Deserialize, Serialize};

use super::limits;
use super::stages::Stage;
use crate::registry::DIALECTS;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(super) enum Request {
    /// Without a `step`, a stage that has several is shown after its last.
    Show {
        program: Program,
        stage: Stage,
        step: Option<usize>,
    },
    Run {
        program: Program,
        input: String,
        sanitise: bool,
    },
}

/// A source, and the options with which it is compiled.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Program {
    source: String,
    language: String,
    pub(crate) variants: Vec<String>,
    pub(crate) target: String,
    pub(crate) level: u8,
    pub(crate) unchecked: bool,
}

impl Request {
    pub(super) fn validate(&self) -> Result<()> {
        match self {
            Request::Show { program, .. } => program.validate(),
            Request::Run { program, input, .. } => {
                ensure_small("input", input)?;
                program.validate()
            }
        }
    }
}

impl Program {
    pub(crate) fn new(dialect: &dyn Dialect, source: &str) -> Program {
        Program {
            source: source.to_owned(),
            language: dialect.info().name.to_owned(),
            variants: Vec::new(),
            target: Target::Aarch64.name().to_owned(),
            level: 2,
            unchecked: false,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        ensure_small("program", &self.source)?;
        self.frontend()?;
        self.target()?;
        self.level()?;
        Ok(())
    }

    pub(super) fn dialect(&self) -> Result<&'static dyn Dialect> {
        let found = DIALECTS.iter().find(|dialect| dialect.info().name == self.language);
        found.copied().with_context(|| format!("there is no language `{}`", self.language))
    }

    pub(super) fn frontend(&self) -> Result<Frontend> {
        let frontend = Frontend::new(self.dialect()?, &self.variants)?;
        Ok(frontend.with_format(Format::Json).with_siblings(DIALECTS))
    }

    pub(super) fn source(&self) -> Result<Source> {
        let name = format!("program.{}", self.dialect()?.info().extensions[0]);
        Ok(Source::decode(name, self.source.as_bytes()))
    }

    pub(super) fn target(&self) -> Result<Target> {
        Ok(self.target.parse()?)
    }

    pub(super) fn level(&self) -> Result<Level> {
        match self.level {
            0 => Ok(Level::O0),
            1 => Ok(Level::O1),
            2 => Ok(Level::O2),
            other => bail!("there is no level {other}"),
        }
    }

    pub(super) fn checks(&self) -> Checks {
        if self.unchecked { Checks::Required } else { Checks::All }
    }
}

fn ensure_small(what: &str, text: &str) -> Result<()> {
    ensure!(
        text.len() <= limits::TEXT_BYTES,
        "the {what} is larger than the explorer's limit of {} KiB",
        limits::TEXT_BYTES >> 10
    );
    Ok(())
}
