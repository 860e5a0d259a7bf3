//! Takes a program as far as one stage, and gives that stage as rows that know their source lines.

mod changes;
mod graph;
mod rows;

use std::collections::BTreeMap;

use anyhow::Result;
use polyc_backend::{Form, Options, Target};
use polyc_dialect::{Outcome, Source};
use polyc_ir::passes::{self, Pass};
use polyc_ir::{Module, text};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Program;
use crate::commands::explain::explanation;
use graph::Graph;
use rows::Row;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Stage {
    Tokens,
    Syntax,
    Typed,
    Ir,
    Graph,
    Vectors,
    MachineIr,
    Assembly,
    LlvmIr,
}

/// All that the page is told about one stage.
#[derive(Default, Serialize)]
pub(super) struct Answer {
    /// As `--diagnostics=json` lists them.
    diagnostics: Value,
    /// What `polyc explain` says of each of their codes.
    explanations: BTreeMap<&'static str, String>,
    /// The passes of a stage that has several, and the one after which it is shown.
    pub(super) steps: Vec<Step>,
    step: Option<usize>,
    view: Option<View>,
}

#[derive(Serialize)]
pub(super) struct Step {
    name: &'static str,
    summary: &'static str,
    pub(super) changed: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum View {
    Rows(Vec<Row>),
    Graphs(Vec<Graph>),
    /// Why there is nothing to show.
    Notice(String),
}

impl Stage {
    pub(super) fn available() -> impl Iterator<Item = Stage> {
        use Stage::{Assembly, Graph, Ir, LlvmIr, MachineIr, Syntax, Tokens, Typed, Vectors};
        let llvm = cfg!(feature = "llvm").then_some(LlvmIr);
        [Tokens, Syntax, Typed, Ir, Graph, Vectors, MachineIr, Assembly].into_iter().chain(llvm)
    }

    pub(super) fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Stage::Tokens => "Tokens",
            Stage::Syntax => "Syntax tree",
            Stage::Typed => "Typed tree",
            Stage::Ir => "IR",
            Stage::Graph => "Control flow",
            Stage::Vectors => "Vectors",
            Stage::MachineIr => "Machine IR",
            Stage::Assembly => "Assembly",
            Stage::LlvmIr => "LLVM IR",
        }
    }
}

pub(super) fn show(program: &Program, stage: Stage, step: Option<usize>) -> Result<Answer> {
    let frontend = program.frontend()?;
    let source = program.source()?;
    let lowered = frontend.lower(&source);
    let mut answer = Answer::with_diagnostics(program, &lowered)?;
    // The first dumps need no sound program.
    answer.view = match (stage, lowered.value) {
        (Stage::Tokens, _) => frontend.tokens(&source).value.map(|dump| View::Rows(rows::of_dump(&dump))),
        (Stage::Syntax, _) => frontend.ast(&source).value.map(|dump| View::Rows(rows::of_tree(&dump))),
        (_, None) => None,
        (Stage::Typed, _) => {
            frontend.typed_tree(&source).value.map(|dump| View::Rows(rows::of_typed_tree(&dump)))
        }
        (Stage::Ir, Some(module)) => Some(answer.show_ir(program, module, step)?),
        (Stage::Graph, Some(module)) => Some(answer.show_graphs(program, module, step)?),
        (Stage::Vectors | Stage::MachineIr, _) if program.target()? == Target::X86_64 => {
            Some(View::Notice("This stage belongs to polyc's own back end. Choose an ARM target.".into()))
        }
        (Stage::Vectors, Some(module)) => Some(show_vectors(program, module)?),
        (Stage::MachineIr, Some(module)) => Some(answer.show_machine_ir(program, module, step)?),
        (Stage::Assembly, Some(module)) => Some(show_assembly(program, module, &source)?),
        (Stage::LlvmIr, Some(module)) => Some(show_llvm_ir(program, module)?),
    };
    Ok(answer)
}

impl Answer {
    fn with_diagnostics(program: &Program, outcome: &Outcome<Module>) -> Result<Answer> {
        let mut report: Value = serde_json::from_str(&outcome.report)?;
        let mut answer = Answer { diagnostics: report["diagnostics"].take(), ..Answer::default() };
        let language = program.dialect()?.info();
        for code in outcome.diagnostics.iter().map(|diagnostic| diagnostic.code) {
            answer.explanations.entry(code.as_str()).or_insert_with(|| explanation(code, &[language]));
        }
        Ok(answer)
    }

    fn show_ir(&mut self, program: &Program, module: Module, step: Option<usize>) -> Result<View> {
        let texts = self.optimise_in_steps(program, module)?;
        Ok(View::Rows(match self.choose(step) {
            0 => rows::of_ir(&texts[0]),
            chosen => changes::between(rows::of_ir(&texts[chosen - 1]), rows::of_ir(&texts[chosen])),
        }))
    }

    fn show_graphs(&mut self, program: &Program, module: Module, step: Option<usize>) -> Result<View> {
        let texts = self.optimise_in_steps(program, module)?;
        Ok(View::Graphs(graph::of_each_function(rows::of_ir(&texts[self.choose(step)]))))
    }

    /// Lists the steps, and gives the IR's text after each. The first is lowering.
    fn optimise_in_steps(&mut self, program: &Program, mut module: Module) -> Result<Vec<String>> {
        let mut texts = vec![text::print(&module)];
        self.steps.push(Step {
            name: "lowering",
            summary: "Translate the typed tree to SSA form",
            changed: true,
        });
        let pipeline = pipeline_for_target(program)?;
        let trace = passes::trace(&mut module, &Vec::from_iter(&pipeline), program.checks());
        for (pass, step) in pipeline.iter().zip(trace) {
            let changed = texts.last() != Some(&step.text);
            self.steps.push(Step { name: pass.name, summary: pass.summary, changed });
            texts.push(step.text);
        }
        Ok(texts)
    }

    fn show_machine_ir(&mut self, program: &Program, module: Module, step: Option<usize>) -> Result<View> {
        let module = optimised(program, module, &pipeline_for_target(program)?);
        let stages = polyc_arm::stages(&module, &back_end_options(program, Form::Object)?)?;
        for stage in &stages {
            let changed = stage.functions.iter().any(|function| function.changed);
            self.steps.push(Step { name: stage.step.name, summary: stage.step.summary, changed });
        }
        Ok(View::Rows(match self.choose(step) {
            0 => rows::of_machine_ir(&stages[0]),
            chosen => changes::between(
                rows::of_machine_ir(&stages[chosen - 1]),
                rows::of_machine_ir(&stages[chosen]),
            ),
        }))
    }

    /// Settles on the step that was asked for, or else on the last that changed anything.
    fn choose(&mut self, wanted: Option<usize>) -> usize {
        let last = self.steps.iter().rposition(|step| step.changed).unwrap_or(0);
        let chosen = wanted.filter(|&index| index < self.steps.len()).unwrap_or(last);
        self.step = Some(chosen);
        chosen
    }
}

fn back_end_options<'a>(program: &Program, form: Form) -> Result<Options<'a>> {
    Ok(Options::new(program.target()?, form, program.level()?))
}

fn plain_pipeline(program: &Program) -> Result<Vec<Pass>> {
    Ok(passes::pipeline(program.level()?).iter().copied().cloned().collect())
}

/// The native back end has the optimiser leave alone the loops that it will vectorise.
fn pipeline_for_target(program: &Program) -> Result<Vec<Pass>> {
    let options = back_end_options(program, Form::Object)?;
    match options.target {
        Target::X86_64 => plain_pipeline(program),
        Target::Armv7 | Target::Aarch64 => {
            Ok(polyc_arm::passes_before_vectorising(passes::pipeline(options.level), &options))
        }
    }
}

fn optimised(program: &Program, mut module: Module, pipeline: &[Pass]) -> Module {
    passes::run(&mut module, &Vec::from_iter(pipeline), program.checks());
    polyc_ir::divide_huge_functions(&mut module, polyc_backend::PART_LIMITS);
    module
}

fn show_vectors(program: &Program, module: Module) -> Result<View> {
    let module = optimised(program, module, &pipeline_for_target(program)?);
    let mut rows = Vec::new();
    for report in polyc_arm::explain_vectors(&module, &back_end_options(program, Form::Object)?)? {
        let verdict =
            if report.vectorised { "This loop is vectorised:" } else { "This loop is not vectorised:" };
        rows.push(Row::new(verdict, Some(report.line)));
        rows.push(Row::new(format!("    {}", report.reason), Some(report.line)));
    }
    Ok(if rows.is_empty() {
        View::Notice("No loop is left after optimisation.".into())
    } else {
        View::Rows(rows)
    })
}

fn show_assembly(program: &Program, module: Module, source: &Source) -> Result<View> {
    let module = optimised(program, module, &pipeline_for_target(program)?);
    let mut options = back_end_options(program, Form::Assembly)?;
    options.source_text = source.text();
    let listing = match options.target {
        Target::Armv7 | Target::Aarch64 => String::from_utf8(polyc_arm::generate(&module, &options)?)?,
        Target::X86_64 => by_llvm(&module, &options)?,
    };
    Ok(View::Rows(rows::of_assembly(&listing)))
}

fn show_llvm_ir(program: &Program, module: Module) -> Result<View> {
    let module = optimised(program, module, &plain_pipeline(program)?);
    let mut options = back_end_options(program, Form::LlvmIr)?;
    // Only its debugging information tells the lines of LLVM's instructions.
    options.debug_folder = Some("");
    Ok(View::Rows(rows::of_llvm_ir(&by_llvm(&module, &options)?)))
}

fn by_llvm(module: &Module, options: &Options) -> Result<String> {
    Ok(String::from_utf8_lossy(&crate::llvm::generate(module, options)?).into_owned())
}
