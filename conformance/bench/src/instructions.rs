//! Instructions executed on the ARM targets, by each build of each program.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use polyc_harness::suite::progress_bar;
use polyc_harness::{Case, Counter, Language, Recipe, Reference, Template, Trial};
use rayon::prelude::*;

use crate::chart::{self, Panel};
use crate::programs::Program;
use crate::section::{Bound, Section, Table, geometric_mean};
use crate::target::Target;

/// A way of making an executable from a program or its twin.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Build {
    Gcc,
    Clang,
    LlvmUnchecked,
    NativeUnchecked,
    Llvm,
    Native,
}

impl Build {
    fn title(self) -> &'static str {
        match self {
            Build::Gcc => "gcc -O2",
            Build::Clang => "clang -O2",
            Build::LlvmUnchecked => "LLVM, unchecked",
            Build::NativeUnchecked => "native, unchecked",
            Build::Llvm => "LLVM",
            Build::Native => "native",
        }
    }

    /// The compiler and its options, and the file that it is given.
    fn command(self, target: Target, program: &Program) -> (Vec<String>, Case) {
        let c = |mut command: Vec<String>| {
            command.push("-static".into());
            (command, Case { source: program.twin(), ..program.case.clone() })
        };
        let polyc = |options: &[&str]| {
            // Mini's twins use `long`, so on each target both sides work in the machine's own width.
            let narrow = target == Target::Armv7 && program.case.language == Language::Mini;
            let width: &[&str] = if narrow { &["-X", "int32"] } else { &[] };
            let words =
                [&["{polyc}", "-O2", "--target", target.names().polyc, "{flags}"], width, options].concat();
            (words.into_iter().map(String::from).collect(), program.case.clone())
        };
        match self {
            Build::Gcc => c(target.gcc()),
            Build::Clang => c(target.clang()),
            Build::LlvmUnchecked => polyc(&["--backend=llvm", "--unchecked"]),
            Build::NativeUnchecked => polyc(&["--backend=native", "--unchecked"]),
            Build::Llvm => polyc(&["--backend=llvm"]),
            Build::Native => polyc(&["--backend=native"]),
        }
    }
}

/// One target's counts: for each build, one for each program.
struct Counts(Vec<(Build, Vec<f64>)>);

impl Counts {
    fn of(&self, build: Build) -> Option<&[f64]> {
        self.0.iter().find(|(counted, _)| *counted == build).map(|(_, counts)| &counts[..])
    }

    fn ratios(&self, build: Build, baseline: Build) -> Option<Vec<f64>> {
        Some(self.of(build)?.iter().zip(self.of(baseline)?).map(|(count, base)| count / base).collect())
    }
}

pub(crate) fn measure(
    polyc: &Path,
    programs: &[Program],
    targets: &[Target],
    builds: &[Build],
) -> Result<Section> {
    let (reference, folder) = (Reference::new(polyc)?, tempfile::tempdir()?);
    let progress = progress_bar(targets.len() * builds.len() * programs.len());
    let mut section = Section::new("instructions");
    let mut panels = Vec::new();
    for &target in targets {
        let counter = Counter::build(folder.path(), target.names().emulator)?;
        let column = |&build| {
            let counts =
                programs.par_iter().map(|program| count(&reference, &counter, target, build, program));
            Ok((build, counts.inspect(|_| progress.inc(1)).collect::<Result<_>>()?))
        };
        let counts = Counts(builds.par_iter().map(column).collect::<Result<_>>()?);
        section.add_table(table(target, programs, &counts));
        add_goals(&mut section, target, &counts);
        panels.push(panel(target, &counts));
    }
    progress.finish_and_clear();
    section.chart = Some(chart::svg(&programs.iter().map(Program::label).collect::<Vec<_>>(), &panels));
    Ok(section)
}

fn count(
    reference: &Reference,
    counter: &Counter,
    target: Target,
    build: Build,
    program: &Program,
) -> Result<f64> {
    let (mut compile, case) = build.command(target, program);
    compile.extend(["{source}", "-o", "{work}/program"].map(String::from));
    let run: Template = format!("{} {{work}}/program", target.names().emulator).parse()?;
    let recipe = Recipe { compile: Some(compile.try_into()?), run: Some(run), ..Recipe::default() };
    let judgement =
        Trial { counter: Some(counter), ..reference.trial(&case, &program.expected, &recipe) }.run();
    ensure!(
        judgement.passed(),
        "{} is incorrect ({}, {}): {judgement:#}",
        case.name,
        build.title(),
        target.names().title
    );
    Ok(judgement.instructions.context("qemu did not report a count")? as f64)
}

/// The first build's counts in millions, and the others' as ratios to it.
fn table(target: Target, programs: &[Program], counts: &Counts) -> Table {
    let (baseline, millions) = &counts.0[0];
    let others = || counts.0[1..].iter().map(|(build, _)| *build);
    let header = [target.names().title.to_owned(), format!("{}, millions", baseline.title())];
    let mut table = Table::new(header.into_iter().chain(others().map(|build| build.title().to_owned())));
    let ratios: Vec<Vec<f64>> = others().filter_map(|build| counts.ratios(build, *baseline)).collect();
    for (index, program) in programs.iter().enumerate() {
        let start = [program.label(), format!("{:.1}", millions[index] / 1e6)];
        table.0.push(
            start.into_iter().chain(ratios.iter().map(|column| format!("{:.2}", column[index]))).collect(),
        );
    }
    let means = ratios.iter().map(|column| format!("{:.2}", geometric_mean(column)));
    table.0.push(["geometric mean".to_owned(), String::new()].into_iter().chain(means).collect());
    table
}

fn add_goals(section: &mut Section, target: Target, counts: &Counts) {
    let worst = |ratios: &[f64]| ratios.iter().copied().fold(0.0, f64::max);
    type Summary = fn(&[f64]) -> f64;
    let goals: [(&str, Build, Build, Summary, f64); 4] = [
        ("native unchecked / gcc -O2, mean", Build::NativeUnchecked, Build::Gcc, geometric_mean, 1.0),
        ("native unchecked / gcc -O2, worst", Build::NativeUnchecked, Build::Gcc, worst, 1.5),
        ("native / LLVM, checks on, mean", Build::Native, Build::Llvm, geometric_mean, 1.1),
        ("native, checks on / off, mean", Build::Native, Build::NativeUnchecked, geometric_mean, 1.15),
    ];
    for (what, build, baseline, summary, most) in goals {
        if let Some(ratios) = counts.ratios(build, baseline) {
            section.add_goal(
                format!("{}: {what}", target.names().title),
                summary(&ratios),
                Bound::AtMost(most),
            );
        }
    }
}

fn panel(target: Target, counts: &Counts) -> Panel {
    let series = |build: Build| Some((build.title(), counts.ratios(build, Build::Gcc)?));
    let series =
        [Build::NativeUnchecked, Build::Native, Build::Clang].into_iter().filter_map(series).collect();
    Panel { title: target.names().title, series }
}
