//! The assembly for small functions, on both targets, so that an optimisation that stops firing fails a test.
//!
//! `cases/STEP.ir` has the cases for one step. The step must leave alone each function whose name begins with
//! `kept_`, and change each of the others on some target. `cargo insta review` shows what a change has done.
#![cfg(test)]

mod vectors;

use std::fmt::Write;

use polyc_arm::{FunctionDump, STEPS};
use polyc_backend::{Form, Options, Target};
use polyc_ir::passes::Level;
use polyc_ir::{Module, text};

const TARGETS: [Target; 2] = [Target::Armv7, Target::Aarch64];

/// What every case may use. The functions of a case come after these, and only they are shown.
const PRELUDE: &str = r#"
version 1
source "case"
entry @main
record %Point (x: i32, y: i32, z: i32, w: i32)
fun @main() -> i32 { b0: return 0 }
fun @other(n: i32) -> i32 { b0: return n }
"#;
const PRELUDE_FUNCTIONS: usize = 2;

fn case(name: &str) -> Module {
    let path = format!("{}/tests/assembly/cases/{name}.ir", env!("CARGO_MANIFEST_DIR"));
    text::parse(&format!("{PRELUDE}{}", std::fs::read_to_string(path).unwrap())).unwrap()
}

fn options(target: Target) -> Options<'static> {
    Options::new(target, Form::Assembly, Level::O2)
}

/// The instructions and labels of each function, with the targets side by side.
fn assembly(module: &Module) -> String {
    let listings = TARGETS.map(|target| polyc_arm::generate(module, &options(target)).unwrap());
    let listings = listings.map(|bytes| String::from_utf8(bytes).unwrap());
    let mut text = format!("{:44}{}\n", TARGETS[0], TARGETS[1]);
    for (_, function) in module.decls.functions().skip(PRELUDE_FUNCTIONS) {
        let [left, right] = listings.each_ref().map(|listing| code_of(&function.name, listing));
        writeln!(text, "\n@{}", function.name).unwrap();
        for row in 0..left.len().max(right.len()) {
            let [left, right] = [&left, &right].map(|lines| lines.get(row).map_or("", String::as_str));
            writeln!(text, "{}", format!("{left:43} {right}").trim_end()).unwrap();
        }
    }
    text
}

fn code_of(function: &str, listing: &str) -> Vec<String> {
    let (_, from_start) = listing.split_once(&format!("\nfn.{function}:\n")).unwrap();
    let (code, _) = from_start.split_once("\t.size").unwrap();
    code.lines().map(|line| line.replacen('\t', "    ", 1).replace('\t', " ")).collect()
}

/// The names of the functions that a step changes, on either target.
fn changed_by(step: &str, module: &Module) -> Vec<String> {
    let mut names = Vec::new();
    for target in TARGETS {
        for stage in polyc_arm::stages(module, &options(target)).unwrap() {
            if stage.step.name == step {
                let changed = stage.functions.into_iter().filter(|function| function.changed);
                names.extend(changed.map(|FunctionDump { name, .. }| name));
            }
        }
    }
    names
}

#[test]
fn each_step_fires_where_it_should_and_nowhere_else() {
    for step in STEPS {
        let module = case(step.name);
        let changed = changed_by(step.name, &module);
        for (_, function) in module.decls.functions().skip(PRELUDE_FUNCTIONS) {
            let should_change = !function.name.starts_with("kept_");
            assert_eq!(
                changed.contains(&function.name),
                should_change,
                "{} on @{}",
                step.name,
                function.name
            );
        }
    }
}

#[test]
fn each_step_gives_the_expected_assembly() {
    for step in STEPS {
        insta::assert_snapshot!(step.name, assembly(&case(step.name)));
    }
}

#[test]
fn a_dump_shows_each_change_with_its_source_lines() {
    let module = case("dump");
    for target in TARGETS {
        let mut text = String::new();
        for stage in polyc_arm::stages(&module, &options(target)).unwrap() {
            let function = &stage.functions[PRELUDE_FUNCTIONS];
            if function.changed {
                writeln!(text, "; after {}\n{function}", stage.step.name).unwrap();
            }
        }
        insta::assert_snapshot!(format!("dump-{target}"), text);
    }
}

/// No record of a reasonable size needs this, so the case is too long for a file.
#[test]
fn a_frame_larger_than_the_guard_is_probed() {
    const FIELDS: usize = 140_000;
    let fields: Vec<_> = (0..FIELDS).map(|number| format!("f{number}: i64")).collect();
    let source = format!(
        "{PRELUDE} record %Huge ({}) fun @huge() -> void {{ b0: it: %Huge = local return }}",
        fields.join(", ")
    );
    let text = assembly(&text::parse(&source).unwrap());
    let prologue: Vec<_> = text.lines().take(14).collect();
    insta::assert_snapshot!("probed-frame", prologue.join("\n"));
}
