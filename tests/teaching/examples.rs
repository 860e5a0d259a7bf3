//! Every program in `examples/` draws no warning, and prints its `.out` when given its `.in`.

use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;

use crate::polyc;

#[test]
fn examples_print_what_they_should() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let mut programs: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    programs.retain(|path| path.extension().is_some_and(|extension| extension != "in" && extension != "out"));
    assert!(!programs.is_empty());
    for program in programs {
        let input = File::open(program.with_extension("in")).map_or_else(|_| Stdio::null(), Stdio::from);
        let run = polyc().args(["run", "--backend=interp"]).arg(&program).stdin(input).output().unwrap();
        let [printed, warned] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(
            (printed, warned, run.status.code()),
            (expected, String::new(), Some(0)),
            "{}",
            program.display()
        );
    }
}
