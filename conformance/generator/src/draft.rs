//! A program that has been invented and evaluated, but not yet printed.

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::evaluate::{self, Behaviour, End};
use crate::model::Program;
use crate::print::{self, Printer, Syntax};
use crate::profile::Profile;
use crate::variant::Variant;
use crate::{Fate, Feature, Generated, Settings, census, invent, tripwire};

pub(crate) struct Draft {
    pub program: Program,
    settings: Settings,
    syntax: &'static dyn Syntax,
    profile: Profile,
    behaviour: Behaviour,
    /// The code of its static error, if it was given one.
    mistake: Option<&'static str>,
}

impl Draft {
    pub(crate) fn new(settings: Settings) -> Result<Draft> {
        let language = settings.language;
        let syntax =
            print::syntax(language).with_context(|| format!("programs cannot be generated in {language}"))?;
        let random = &mut Rng::with_seed(settings.seed);
        let profile = Profile::new(syntax, settings.draw_variants(random), settings.allowed_features());
        let (mut program, behaviour) = sound_program(profile, random, settings.size);
        let mistake = settings.mistake.then(|| invent::add_mistake(&mut program, profile, random));
        Ok(Draft { program, settings, syntax, profile, behaviour, mistake })
    }

    /// The draft of an edited copy of the program, if that can be mended.
    pub(crate) fn revised(&self, mut program: Program) -> Option<Draft> {
        let traps_from = matches!(self.behaviour.end, End::Trap(..)).then_some(0);
        let behaviour = evaluate::settle(&mut program, self.profile, traps_from)?;
        Some(Draft { program, behaviour, ..*self })
    }

    pub(crate) fn finish(&self) -> Generated {
        let Draft { ref program, settings, syntax, profile, ref behaviour, mistake } = *self;
        let printer = Printer { program, syntax, profile, marked: behaviour.end.culprit() };
        let (source, marked_line) = printer.source();

        let output = behaviour.output.clone();
        let (fate, trap) = match (mistake, behaviour.end) {
            (Some(code), _) => (Fate::Refused(code, print::line_of_mistake(&source)), None),
            (None, End::Exit(status)) => (Fate::Exits(output, status), None),
            (None, End::Trap(trap, _)) => {
                let position = if trap.has_position() { format!(":{marked_line}: ") } else { String::new() };
                (Fate::Traps(output), Some(format!("{position}runtime error: {}", trap.message())))
            }
        };
        let variants = Variant::of(settings.language).iter().filter(|&&(variant, _)| profile.has(variant));
        let flags = variants.flat_map(|&(_, name)| ["-X", name]).map(String::from).collect();
        let features = census::features(program, behaviour, profile);
        Generated { settings, source, fate, input: behaviour.input.clone(), flags, trap, features }
    }
}

/// Invents programs until one can be mended, which the first nearly always can.
fn sound_program(profile: Profile, random: &mut Rng, size: usize) -> (Program, Behaviour) {
    loop {
        let mut program = invent::program(profile, random, size);
        // Of the programs that may trap, some keep an error that happened by chance in their later part.
        let length = program.main.body.len();
        let keeps_accident = profile.has(Feature::Traps) && random.u32(..4) == 0;
        let traps_from = keeps_accident.then(|| random.usize(length / 4..=length / 2));
        let Some(behaviour) = evaluate::settle(&mut program, profile, traps_from) else { continue };
        // The others get one on purpose.
        if profile.has(Feature::Traps)
            && matches!(behaviour.end, End::Exit(_))
            && let Some(trapping) = tripwire::spring(&program, profile, random)
        {
            return trapping;
        }
        return (program, behaviour);
    }
}
