//! Instructions executed and cycles modelled on the ARM targets, by each build of each program.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use polyc_harness::suite::progress_bar;
use polyc_harness::{Case, Counter, Language, Recipe, Reference, Template, Trial};
use rayon::prelude::*;

use crate::chart::{self, Panel};
use crate::cycles::{self, Model};
use crate::programs::{self, Program};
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
            Build::Gcc => "gcc -O3",
            Build::Clang => "clang -O3",
            Build::LlvmUnchecked => "LLVM, unchecked",
            Build::NativeUnchecked => "native, unchecked",
            Build::Llvm => "LLVM",
            Build::Native => "native",
        }
    }

    /// The compiler and its options, and the file that it is given.
    fn command(self, target: Target, program: &Program) -> (Vec<String>, Case) {
        let c = |mut command: Vec<String>| {
            // The last level given is the one that counts.
            command.extend(["-O3".into(), "-static".into(), format!("-I{}", programs::folder().display())]);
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

/// What one build of one program costs.
#[derive(Clone, Copy)]
struct Cost {
    instructions: f64,
    cycles: f64,
}

type Measure = fn(Cost) -> f64;

const INSTRUCTIONS: Measure = |cost| cost.instructions;
const CYCLES: Measure = |cost| cost.cycles;

/// One target's costs: for each build, one for each program.
struct Costs(Vec<(Build, Vec<Cost>)>);

impl Costs {
    fn of(&self, build: Build, measure: Measure) -> Option<Vec<f64>> {
        let (_, costs) = self.0.iter().find(|(measured, _)| *measured == build)?;
        Some(costs.iter().copied().map(measure).collect())
    }

    /// For each program, the better of the C compilers that were measured.
    fn of_rival(&self, measure: Measure) -> Option<Vec<f64>> {
        let peers = [Build::Gcc, Build::Clang].into_iter().filter_map(|peer| self.of(peer, measure));
        peers.reduce(|first, second| first.into_iter().zip(second).map(|(a, b)| a.min(b)).collect())
    }

    /// Without a rival, the first build stands in for one.
    fn baseline(&self, measure: Measure) -> Vec<f64> {
        self.of_rival(measure).or_else(|| self.of(self.0[0].0, measure)).unwrap_or_default()
    }

    fn ratios(&self, build: Build, measure: Measure) -> Option<Vec<f64>> {
        Some(
            self.of(build, measure)?
                .iter()
                .zip(self.baseline(measure))
                .map(|(own, base)| own / base)
                .collect(),
        )
    }
}

/// The tools that measure one target.
struct Bench<'a> {
    reference: &'a Reference,
    counter: Counter,
    model: &'a Model,
    target: Target,
}

pub(crate) fn measure(
    polyc: &Path,
    programs: &[Program],
    targets: &[Target],
    builds: &[Build],
) -> Result<Section> {
    let reference = Reference::new(polyc)?;
    let folder = tempfile::tempdir()?;
    let model = Model::build(folder.path())?;
    let progress = progress_bar(targets.len() * builds.len() * programs.len());
    let mut section = Section::new("instructions");
    let mut panels = Vec::new();
    for &target in targets {
        let counter = Counter::build(folder.path(), target.names().emulator)?;
        let bench = Bench { reference: &reference, counter, model: &model, target };
        let column = |&build| {
            let costs = programs.par_iter().map(|program| bench.cost(build, program));
            Ok((build, costs.inspect(|_| progress.inc(1)).collect::<Result<_>>()?))
        };
        let costs = Costs(builds.par_iter().map(column).collect::<Result<_>>()?);
        section.add_table(table(target, programs, &costs));
        add_goals(&mut section, target, &costs);
        panels.push(panel(target, &costs));
    }
    progress.finish_and_clear();
    section.chart = Some(chart::svg(&programs.iter().map(Program::label).collect::<Vec<_>>(), &panels));
    Ok(section)
}

impl Bench<'_> {
    /// The program runs twice, since the samples can be spread evenly only once its length is known.
    fn cost(&self, build: Build, program: &Program) -> Result<Cost> {
        let folder = tempfile::tempdir()?;
        let executable = folder.path().join("program").display().to_string();
        let emulator = self.target.names().emulator.to_owned();
        let (mut compile, case) = build.command(self.target, program);
        compile.extend(["{source}", "-o", &executable].map(String::from));
        let run = |recipe: Recipe, counter| {
            let (judgement, outcome) =
                Trial { counter, ..self.reference.trial(&case, &program.expected, &recipe) }.observe();
            let which = format!("{}, {}", build.title(), self.target.names().title);
            ensure!(judgement.passed(), "{} is incorrect ({which}): {judgement:#}", case.name);
            Ok((judgement, outcome))
        };

        let counted: Template = vec![emulator.clone(), executable.clone()].try_into()?;
        let recipe = Recipe { compile: Some(compile.try_into()?), run: Some(counted), ..Recipe::default() };
        let (judgement, _) = run(recipe, Some(&self.counter))?;
        let instructions = judgement.instructions.context("qemu did not report a count")?;

        let sampled = vec![emulator, "-plugin".into(), self.model.plugin(instructions), executable];
        let (_, outcome) = run(Recipe { run: Some(sampled.try_into()?), ..Recipe::default() }, None)?;
        let samples = outcome.context("qemu did not run")?.stderr;
        let instructions = instructions as f64;
        Ok(Cost { instructions, cycles: instructions * cycles::per_instruction(&samples, self.target)? })
    }
}

/// The rival's instructions in millions, each build's as a ratio to those, and last the native code's cycles.
fn table(target: Target, programs: &[Program], costs: &Costs) -> Table {
    let mut columns: Vec<(&str, Vec<f64>)> = Vec::new();
    for &(build, _) in &costs.0 {
        columns.extend(costs.ratios(build, INSTRUCTIONS).map(|ratios| (build.title(), ratios)));
    }
    columns.extend(costs.ratios(Build::Native, CYCLES).map(|ratios| ("native, cycles", ratios)));

    let titles =
        [target.names().title, "millions"].into_iter().chain(columns.iter().map(|(title, _)| *title));
    let mut table = Table::new(titles.map(String::from));
    let baseline = costs.baseline(INSTRUCTIONS);
    for (index, program) in programs.iter().enumerate() {
        let mut row = vec![program.label(), format!("{:.1}", baseline[index] / 1e6)];
        row.extend(columns.iter().map(|(_, ratios)| format!("{:.2}", ratios[index])));
        table.0.push(row);
    }
    let mut means = vec!["geometric mean".to_owned(), String::new()];
    means.extend(columns.iter().map(|(_, ratios)| format!("{:.2}", geometric_mean(ratios))));
    table.0.push(means);
    table
}

fn add_goals(section: &mut Section, target: Target, costs: &Costs) {
    if costs.of_rival(INSTRUCTIONS).is_none() {
        return;
    }
    let (most_instructions, most_cycles) = match target {
        Target::Armv7 => (1.15, 1.10),
        Target::Aarch64 => (1.25, 1.25),
    };
    let worst = |ratios: &[f64]| ratios.iter().copied().fold(0.0, f64::max);
    type Summary = fn(&[f64]) -> f64;
    let goals: [(&str, Measure, Summary, f64); 3] = [
        ("instructions, mean", INSTRUCTIONS, geometric_mean, most_instructions),
        ("instructions, worst", INSTRUCTIONS, worst, 2.0),
        ("cycles, mean", CYCLES, geometric_mean, most_cycles),
    ];
    for (what, measure, summary, most) in goals {
        if let Some(ratios) = costs.ratios(Build::Native, measure) {
            let title = format!("{}: native / the better -O3, {what}", target.names().title);
            section.add_goal(title, summary(&ratios), Bound::AtMost(most));
        }
    }
}

fn panel(target: Target, costs: &Costs) -> Panel {
    let series = |build: Build| Some((build.title(), costs.ratios(build, INSTRUCTIONS)?));
    let series = [Build::Native, Build::Gcc, Build::Clang].into_iter().filter_map(series).collect();
    Panel { title: target.names().title, series }
}
