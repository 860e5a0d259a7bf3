//! Random programs whose results are known, and the tools that use them to test a compiler.
//!
//! [`generate`] makes a program in three steps, all on one `model` that belongs to no dialect: `invent`
//! it, `evaluate` it (mending whatever it must not do), and `print` it. Its expected output comes from
//! that evaluation, so it owes nothing to the compiler under test.
//!
//! [`fuzz`] runs many such programs through compilers, and [`reduce`] shrinks one that a compiler gets
//! wrong. Both call every compiler, polyc included, as a command.

mod evaluate;
mod feature;
pub mod fuzz;
mod invent;
mod model;
mod print;
pub mod reduce;
mod subject;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use polyc_harness::files::write_whole;
use polyc_harness::{Case, Kind, Language};

use crate::evaluate::Licence;
use crate::print::{MISTAKE_MARK, Printer};
pub use crate::subject::Subject;

/// The languages that programs can be generated in.
pub const LANGUAGES: [Language; 6] =
    [Language::Mini, Language::Minic, Language::Fdmj, Language::Slp, Language::Decaf, Language::Psu];

/// What sort of program to make. One release of polyc always makes the same program from the same settings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// One of [`LANGUAGES`].
    pub language: Language,
    /// Decides every random choice.
    pub seed: u64,
    /// Roughly how many statements there are, apart from those that set up and print variables.
    pub size: usize,
    /// Whether integers may overflow.
    pub wrapping: bool,
    /// Whether the program may end in a run-time error.
    pub traps: bool,
    /// Whether the program has a static error.
    pub mistake: bool,
}

impl Settings {
    /// The size of a program unless another is asked for.
    pub const DEFAULT_SIZE: usize = 80;

    /// A sound program that leaves nothing to the implementation.
    pub fn new(language: Language, seed: u64) -> Settings {
        Settings {
            language,
            seed,
            size: Settings::DEFAULT_SIZE,
            wrapping: false,
            traps: false,
            mistake: false,
        }
    }
}

/// A program, and what a correct compiler makes of it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Generated {
    /// What it was made from.
    pub settings: Settings,
    /// Its text.
    pub source: String,
    /// What must come of it.
    pub fate: Fate,
}

/// What must come of a program.
#[derive(Debug)]
#[non_exhaustive]
pub enum Fate {
    /// It prints this and exits with this status.
    Exits(String, u8),
    /// It prints this and stops with a run-time error.
    Traps(String),
    /// It is refused, for the error with this code at this line.
    Refused(&'static str, usize),
}

/// Makes a program.
pub fn generate(settings: Settings) -> Result<Generated> {
    let language = settings.language;
    let syntax =
        print::syntax(language).with_context(|| format!("programs cannot be generated in {language}"))?;
    let (features, random) = (syntax.features(), &mut fastrand::Rng::with_seed(settings.seed));
    let (mut program, behaviour) = loop {
        let mut program = invent::program(features, random, settings.size);
        // A trap is allowed only late, so that most of the program has run.
        let length = program.main.body.len();
        let traps_from = if settings.traps { random.usize(length / 4..=length / 2) } else { usize::MAX };
        let licence = Licence { wrapping: settings.wrapping, traps_from };
        if let Some(behaviour) = evaluate::settle(&mut program, features, licence) {
            break (program, behaviour);
        }
    };
    let mistake = settings.mistake.then(|| invent::add_mistake(&mut program, features, random));

    let source = syntax.program(&Printer { program: &program, syntax });
    let fate = match (mistake, behaviour.status) {
        (Some(code), _) => {
            Fate::Refused(code, 1 + source.lines().take_while(|line| !line.contains(MISTAKE_MARK)).count())
        }
        (None, Some(status)) => Fate::Exits(behaviour.output, status),
        (None, None) => Fate::Traps(behaviour.output),
    };
    Ok(Generated { settings, source, fate })
}

impl Generated {
    /// Writes the program and its side files into a suite, as `LANG/KIND/gen-SEED.EXT`.
    pub fn write_case(&self, suite: &Path) -> Result<Case> {
        let (kind, side_files) = match &self.fate {
            Fate::Exits(output, status) => {
                (Kind::Run, vec![("out", output.clone()), ("exit", format!("{status}\n"))])
            }
            Fate::Traps(output) => (Kind::Trap, vec![("out", output.clone())]),
            Fate::Refused(code, line) => (Kind::Reject, vec![("errors", format!("{code} {line}\n"))]),
        };
        let Settings { language, seed, .. } = self.settings;
        let folder = suite.join(language.to_string()).join(kind.to_string());
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        // Suites give SLP's programs FDMJ's extension, since their folder names the language.
        let extension = if language == Language::Slp { Language::Fdmj } else { language }.extensions()[0];
        let source = folder.join(format!("gen-{seed}.{extension}"));
        // The program comes last, so that it is never a case without its side files.
        for (extension, text) in
            side_files.iter().map(|(name, text)| (*name, text)).chain([(extension, &self.source)])
        {
            write_whole(&source.with_extension(extension), |file| Ok(file.write_all(text.as_bytes())?))?;
        }
        Ok(Case::new(language, kind, source))
    }
}
