//! Runs each pass on `passes/NAME.ir`, and compares the whole result with `snapshots/NAME.snap`.
//!
//! A function's name says what it shows. After a deliberate change, `cargo insta review` shows each
//! difference: read it before you accept it.

use std::fmt::Write;
use std::path::Path;

use polyc_ir::passes::{self, Checks, Level, Pass};
use polyc_ir::{Module, text};

fn parse(source: &str) -> Module {
    let source = crate::module_text(source);
    text::parse(&source).unwrap_or_else(|error| panic!("{error} at `{}`", &source[error.span.clone()]))
}

fn example_for(pass: &Pass) -> Module {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/ir/passes/{}.ir", pass.name));
    parse(&std::fs::read_to_string(path).unwrap())
}

#[test]
fn every_pass_gives_its_snapshot() {
    for &pass in passes::ALL {
        let step = passes::trace(&mut example_for(pass), &[pass], Checks::All).remove(0);
        assert!(step.changed, "{} does nothing to its example", pass.name);
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(pass.name, step.text);
        });
    }
}

fn assert_truthful(mut module: Module, pipeline: &[&Pass]) {
    let mut before = text::print(&module);
    for step in passes::trace(&mut module, pipeline, Checks::All) {
        assert_eq!(step.changed, step.text != before, "{} on\n{before}", step.pass);
        before = step.text;
    }
}

#[test]
fn every_pass_says_whether_it_changed_anything() {
    for module in passes::ALL.iter().copied().map(example_for) {
        // The second run usually finds nothing to do, so both answers are tested.
        for &pass in passes::ALL {
            assert_truthful(module.clone(), &[pass, pass]);
        }
        assert_truthful(module, passes::pipeline(Level::O2));
    }
}

#[test]
fn a_trace_ends_where_a_run_does() {
    let pipeline = passes::pipeline(Level::O2);
    for mut module in passes::ALL.iter().copied().map(example_for) {
        let steps = passes::trace(&mut module.clone(), pipeline, Checks::All);
        passes::run(&mut module, pipeline, Checks::All);
        assert!(steps.iter().map(|step| step.pass).eq(pipeline.iter().map(|pass| pass.name)));
        assert_eq!(steps.last().unwrap().text, text::print(&module));
    }
}

/// A function that fills a record, calls itself, and then reads every field.
fn recursion_with_record(fields: usize) -> Module {
    let declarations: Vec<String> = (0..fields).map(|field| format!("f{field}: i32")).collect();
    let mut source =
        format!("record %R ({}) fun @f(a: i32) -> i32 {{ entry: p: %R = new\n", declarations.join(", "));
    for field in 0..fields {
        writeln!(source, "x{field}: i32 = mul a, {field} store p->%R::f{field}, x{field}").unwrap();
    }
    writeln!(source, "sum0: i32 = call @f(a)").unwrap();
    for field in 0..fields {
        writeln!(source, "y{field}: i32 = load p->%R::f{field}").unwrap();
        writeln!(source, "sum{}: i32 = add sum{field}, y{field}", field + 1).unwrap();
    }
    writeln!(source, "return sum{fields} }}").unwrap();
    parse(&source)
}

#[test]
fn scalar_replacement_leaves_room_for_deep_recursion() {
    let scalarise = passes::ALL.iter().copied().find(|pass| pass.name == "scalarise").unwrap();
    let is_replaced =
        |fields| passes::trace(&mut recursion_with_record(fields), &[scalarise], Checks::All)[0].changed;
    assert!(is_replaced(40));
    assert!(!is_replaced(60));
}
