//! The front end as the driver sees it: a source goes in, and a result and its diagnostics come out.

use polyc_ir::Module;

use crate::advice::Adviser;
use crate::diagnostic::render;
use crate::lower::lower;
use crate::typed::{Dump, Program};
use crate::{Code, Context, Diagnostic, Dialect, Format, Index, Source, Span, Variant, flow, limits};

/// A dialect with its options chosen.
#[derive(Clone)]
pub struct Frontend {
    dialect: &'static dyn Dialect,
    variants: Vec<&'static Variant>,
    format: Format,
    siblings: &'static [&'static dyn Dialect],
}

/// What came of running a front end.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The result. After an error there is none, except for a dump of tokens or an index.
    pub value: Option<T>,
    /// The errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The same, ready to print.
    pub report: String,
}

impl<T> Outcome<T> {
    /// Whether the program has errors.
    pub fn failed(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code.is_error())
    }
}

/// `-X` named a variant that the dialect lacks.
#[derive(Debug, thiserror::Error)]
#[error("{language} has no variant `{name}`; {known}")]
pub struct UnknownVariant {
    language: &'static str,
    name: String,
    known: String,
}

impl Frontend {
    /// The front end for `dialect` with the named variants.
    pub fn new(dialect: &'static dyn Dialect, variants: &[impl AsRef<str>]) -> Result<Self, UnknownVariant> {
        let variants =
            variants.iter().map(|name| find_variant(dialect, name.as_ref())).collect::<Result<_, _>>()?;
        Ok(Frontend { dialect, variants, format: Format::Human { colour: false }, siblings: &[] })
    }

    /// Chooses how [`Outcome::report`] is written.
    pub fn with_format(self, format: Format) -> Self {
        Frontend { format, ..self }
    }

    /// Names the other dialects, so that a program written in one of them can be recognised.
    pub fn with_siblings(self, siblings: &'static [&'static dyn Dialect]) -> Self {
        Frontend { siblings, ..self }
    }

    /// Dumps the tokens.
    pub fn tokens(&self, source: &Source) -> Outcome<String> {
        let mut outcome = self.run(source, |context| Some(self.dialect.dump_tokens(context)));
        if self.format == Format::Course && outcome.value.is_some() && self.dialect.dumps_lexical_errors() {
            outcome.report.clear();
        }
        outcome
    }

    /// Dumps the syntax tree, without checking it.
    pub fn ast(&self, source: &Source) -> Outcome<String> {
        self.run(source, |context| self.dialect.dump_tree(context))
    }

    /// Checks the program.
    pub fn check(&self, source: &Source) -> Outcome<()> {
        self.run(source, |context| self.analyse_valid(context).map(drop))
    }

    /// Checks the program, and dumps the typed tree that lowering would be given.
    pub fn typed_tree(&self, source: &Source) -> Outcome<Dump> {
        self.run(source, |context| self.analyse_valid(context).map(|program| Dump::new(&program, source)))
    }

    /// Checks the program, and keeps what its names stand for. There is a value if it parses.
    pub fn index(&self, source: &Source) -> Outcome<Index> {
        self.run(source, |context| self.analyse(context).map(|program| Index { program }))
    }

    /// Checks the program and translates it to IR.
    pub fn lower(&self, source: &Source) -> Outcome<Module> {
        self.lower_watched(source, || {})
    }

    /// As [`Frontend::lower`], and calls `when_typed` between building the typed tree and lowering it.
    pub fn lower_watched(&self, source: &Source, when_typed: impl FnOnce()) -> Outcome<Module> {
        self.lower_into(Module::new(source.name()), source, when_typed)
    }

    /// As [`Frontend::lower`], with the further checks that the sanitiser needs.
    pub fn lower_for_sanitiser(&self, source: &Source) -> Outcome<Module> {
        self.lower_into(Module { sanitize: true, ..Module::new(source.name()) }, source, || {})
    }

    fn lower_into(&self, module: Module, source: &Source, when_typed: impl FnOnce()) -> Outcome<Module> {
        self.run(source, |context| {
            context.building = true;
            let program = self.analyse_valid(context)?;
            when_typed();
            Some(lower(&program, source, module))
        })
    }

    /// The typed tree, if the program has no errors.
    fn analyse_valid(&self, context: &mut Context) -> Option<Program> {
        self.analyse(context).filter(|_| context.error_count() == 0)
    }

    fn analyse(&self, context: &mut Context) -> Option<Program> {
        let program = self.dialect.check(context)?;
        if context.error_count() == 0 {
            flow::warn(&program, context);
        }
        Some(program)
    }

    fn run<T>(&self, source: &Source, stage: impl FnOnce(&mut Context) -> Option<T>) -> Outcome<T> {
        let mut context = Context::new(source, self.dialect.info(), &self.variants);
        let value = if source.is_too_large() {
            context.report(too_large());
            None
        } else {
            stage(&mut context)
        };
        let parsed = context.parsed;
        let mut diagnostics = context.into_diagnostics();
        let adviser = Adviser { dialect: self.dialect, variants: &self.variants, source, parsed };
        adviser.advise(&mut diagnostics, self.siblings);
        Outcome { value, report: render(self.dialect, source, &diagnostics, self.format), diagnostics }
    }
}

fn find_variant(dialect: &dyn Dialect, name: &str) -> Result<&'static Variant, UnknownVariant> {
    let info = dialect.info();
    info.variants.iter().find(|variant| variant.name == name).ok_or_else(|| {
        let names: Vec<_> = info.variants.iter().map(|variant| variant.name).collect();
        let known =
            if names.is_empty() { "it has none".into() } else { format!("it has {}", names.join(", ")) };
        UnknownVariant { language: info.title, name: name.into(), known }
    })
}

fn too_large() -> Diagnostic {
    let message = format!("the file is larger than polyc's limit of {} MiB", limits::SOURCE_BYTES >> 20);
    Diagnostic::new(Code::SourceTooLarge, Span::default(), message)
}
