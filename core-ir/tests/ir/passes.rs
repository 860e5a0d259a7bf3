//! Runs each pass on `passes/NAME.ir`.
//!
//! A comment in a function says what its text must be like afterwards: `; 2 load` asks for exactly two
//! occurrences of `load`, with line breaks read as spaces. A line `; then a,b` names
//! passes to run after the file's own.

use std::path::Path;

use polyc_ir::passes::{self, Checks, Pass};
use polyc_ir::text;

fn pass_named(name: &str) -> &'static Pass {
    passes::ALL.iter().find(|pass| pass.name == name).unwrap()
}

/// Each function's name and text.
fn functions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("\nfun ").skip(1).map(|function| (function.split('(').next().unwrap(), function))
}

fn check(pass: &'static Pass) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/ir/passes/{}.ir", pass.name));
    let source = crate::module_text(&std::fs::read_to_string(path).unwrap());
    let mut module = text::parse(&source)
        .unwrap_or_else(|error| panic!("{}: {error} at `{}`", pass.name, &source[error.span.clone()]));
    let later =
        source.lines().filter_map(|line| line.strip_prefix("; then ")).flat_map(|names| names.split(','));
    passes::run(&mut module, &[vec![pass], later.map(pass_named).collect()].concat(), Checks::All);
    let result = text::print(&module);

    let (mut faults, mut demands) = (Vec::new(), 0);
    for (name, before) in functions(&source) {
        let after = functions(&result).find(|&(other, _)| other == name).map_or("", |(_, after)| after);
        let after = after.split_whitespace().collect::<Vec<_>>().join(" ");
        for (count, pattern) in
            before.lines().filter_map(|line| line.trim().strip_prefix("; ")?.split_once(' '))
        {
            let Ok(count) = count.parse::<usize>() else { continue };
            demands += 1;
            if after.matches(pattern).count() != count {
                faults.push(format!("{}: expected {count} of `{pattern}` in {after}", pass.name));
            }
        }
    }
    assert!(demands > 0, "{} demands nothing", pass.name);
    faults
}

#[test]
fn every_pass_does_what_its_file_demands() {
    let faults: Vec<String> = passes::ALL.iter().copied().flat_map(check).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
