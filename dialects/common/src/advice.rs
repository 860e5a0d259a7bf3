//! Advice to pass `-X` or `--lang`. Each option is tried on the file before the reader hears of it.

use crate::{Context, Diagnostic, Dialect, Info, Source, Variant};

/// A source of more bytes than this is not tried in other languages.
const LONGEST_RECOGNISED: usize = 1 << 20;

/// How a source has been read, and whether it parsed that way.
pub(crate) struct Adviser<'a> {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) variants: &'a [&'static Variant],
    pub(crate) source: &'a Source,
    pub(crate) parsed: bool,
}

/// What came of reading the source in another way.
struct Trial {
    /// Whether it parsed, and as more than an empty file, which would prove nothing.
    parsed: bool,
    errors: Vec<Diagnostic>,
}

impl Adviser<'_> {
    /// Adds the advice that holds to the errors among `diagnostics`.
    pub(crate) fn advise(&self, diagnostics: &mut [Diagnostic], siblings: &[&'static dyn Dialect]) {
        let is_shown_error = |each: &Diagnostic| each.code.is_error() && !each.follows_on;
        let Some(first) = diagnostics.iter().position(is_shown_error) else { return };
        let named_a_variant = self.name_variants(diagnostics);
        if named_a_variant || self.source.text().len() > LONGEST_RECOGNISED {
            return;
        }
        let Some(help) = self.name_language(siblings) else { return };
        diagnostics[first].help.push(help);
        // The other syntax errors of a file in the wrong language say nothing new.
        if !self.parsed {
            for later in &mut diagnostics[first + 1..] {
                later.follows_on = true;
            }
        }
    }

    /// Tells each error of the variant that cures it, if the file parses under that. Says whether any did.
    fn name_variants(&self, diagnostics: &mut [Diagnostic]) -> bool {
        let mut named = false;
        for variant in cures(diagnostics) {
            let variants = [self.variants, &[variant]].concat();
            if !self.parsed && !self.read_as(self.dialect, &variants).parsed {
                continue;
            }
            named = true;
            for error in diagnostics.iter_mut() {
                if error.cure.is_some_and(|cure| cure.name == variant.name) {
                    error.help.push(variant.advice());
                }
            }
        }
        named
    }

    /// The help that names a sibling which gets further with the source, if one does.
    fn name_language(&self, siblings: &[&'static dyn Dialect]) -> Option<String> {
        let mut has_its_syntax = None;
        for &sibling in siblings.iter().filter(|sibling| sibling.info().name != self.dialect.info().name) {
            let is_chosen = |own: &&Variant| self.variants.iter().any(|chosen| chosen.name == own.name);
            let mut variants: Vec<_> = sibling.info().variants.iter().filter(is_chosen).collect();
            let keeps_every_variant = variants.len() == self.variants.len();

            let mut trial = self.read_as(sibling, &variants);
            let needed = cures(&trial.errors);
            if !needed.is_empty() {
                variants.extend(needed);
                trial = self.read_as(sibling, &variants);
            }
            if trial.parsed && trial.errors.is_empty() {
                let advice = choose_language(sibling.info(), &variants);
                return Some(if keeps_every_variant { advice } else { advice + " and no other variant" });
            }
            if trial.parsed && !self.parsed {
                has_its_syntax.get_or_insert(sibling.info().title);
            }
        }
        has_its_syntax.map(|title| format!("this file has the syntax of {title}, but has errors there too"))
    }

    fn read_as(&self, dialect: &dyn Dialect, variants: &[&'static Variant]) -> Trial {
        let mut context = Context::new(self.source, dialect.info(), variants);
        context.recovers = false;
        // Every program has one function that the compiler makes.
        let parsed = dialect.check(&mut context).is_some_and(|program| program.functions.len() > 1);
        let mut errors = context.into_diagnostics();
        errors.retain(|diagnostic| diagnostic.code.is_error());
        Trial { parsed, errors }
    }
}

/// The variants that cure some of `diagnostics`, each once.
fn cures(diagnostics: &[Diagnostic]) -> Vec<&'static Variant> {
    let mut variants: Vec<_> = diagnostics.iter().filter_map(|diagnostic| diagnostic.cure).collect();
    variants.sort_by_key(|variant| variant.name);
    variants.dedup_by_key(|variant| variant.name);
    variants
}

fn choose_language(language: &Info, variants: &[&Variant]) -> String {
    let Info { title, name, .. } = language;
    let variants: String = variants.iter().map(|variant| format!(" -X {}", variant.name)).collect();
    format!("this file reads as {title}; if that is its language, pass `--lang={name}{variants}`")
}
