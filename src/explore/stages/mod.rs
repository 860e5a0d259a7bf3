//! Takes a program as far as one stage, and gives that stage as rows that know their source lines.

mod changes;
mod graph;
mod rows;

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use polyc_backend::{Form, Options, Target};
use polyc_dialect::{Outcome, Source};
use polyc_ir::{Module, passes, text};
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
        use Stage::{Assembly, Graph, Ir, LlvmIr, MachineIr, Syntax, Tokens, Typed};
        let llvm = cfg!(feature = "llvm").then_some(LlvmIr);
        [Tokens, Syntax, Typed, Ir, Graph, MachineIr, Assembly].into_iter().chain(llvm)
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
        (Stage::MachineIr, Some(module)) => Some(answer.show_machine_ir(program, module, step)?),
        (Stage::Assembly, Some(module)) => Some(show_code(program, module, &source, Form::Assembly)?),
        (Stage::LlvmIr, Some(module)) => Some(show_code(program, module, &source, Form::LlvmIr)?),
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
        passes::run_watched(
            &mut module,
            passes::pipeline(program.level()?),
            program.checks(),
            |pass, module| {
                let text = text::print(module);
                self.steps.push(Step {
                    name: pass.name,
                    summary: pass.summary,
                    changed: texts.last() != Some(&text),
                });
                texts.push(text);
            },
        );
        Ok(texts)
    }

    fn show_machine_ir(&mut self, program: &Program, module: Module, step: Option<usize>) -> Result<View> {
        let options = Options::new(program.target()?, Form::Object, program.level()?);
        if options.target == Target::X86_64 {
            return Ok(View::Notice(
                "The machine IR is that of polyc's own back end. Choose an ARM target.".into(),
            ));
        }
        let stages = polyc_arm::stages(&optimised(program, module)?, &options)?;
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

fn optimised(program: &Program, mut module: Module) -> Result<Module> {
    passes::run(&mut module, passes::pipeline(program.level()?), program.checks());
    polyc_ir::divide_huge_functions(&mut module, polyc_backend::PART_LIMITS);
    Ok(module)
}

fn show_code(program: &Program, module: Module, source: &Source, form: Form) -> Result<View> {
    let module = optimised(program, module)?;
    let mut options = Options::new(program.target()?, form, program.level()?);
    options.source_text = source.text();
    let rows = match (form, options.target) {
        (Form::Assembly, Target::Armv7 | Target::Aarch64) => {
            rows::of_assembly(&String::from_utf8_lossy(&polyc_arm::generate(&module, &options)?))
        }
        (Form::Assembly, Target::X86_64) => rows::of_assembly(&by_llvm(&module, &options)?),
        (Form::LlvmIr, _) => {
            // Only its debugging information tells the lines of LLVM's instructions.
            options.debug_folder = Some("");
            rows::of_llvm_ir(&by_llvm(&module, &options)?)
        }
        (Form::Object, _) => bail!("an object file is not text"),
    };
    Ok(View::Rows(rows))
}

fn by_llvm(module: &Module, options: &Options) -> Result<String> {
    Ok(String::from_utf8_lossy(&crate::llvm::generate(module, options)?).into_owned())
}
