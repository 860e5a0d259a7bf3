//! How fast the default build compiles for this machine, through LLVM, beside clang.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::generated::{self, Shape, Syntax};
use crate::generated_loops;
use crate::measure::{fastest, once};
use crate::section::{Bound, Section, Table};
use crate::target::{C_OPTIONS, CLANG};

const INPUT: &[u8] = b"12345\n";

/// A generated program and its twin.
struct Pair {
    title: &'static str,
    file: &'static str,
    options: &'static [&'static str],
    source: String,
    twin: String,
}

fn pairs() -> [Pair; 2] {
    let shape = Shape { lines: 10_000, function_lines: 30 };
    [
        Pair {
            title: "10,000 lines of Mini",
            file: "mixed.mini",
            options: &["-X", "int32"],
            source: generated::program(shape, Syntax::Mini),
            twin: generated::program(shape, Syntax::C),
        },
        Pair {
            title: "500 Decaf functions of loops",
            file: "loops.decaf",
            options: &[],
            source: generated_loops::decaf(),
            twin: generated_loops::c(),
        },
    ]
}

pub(crate) fn measure(polyc: &Path, runs: u32) -> Result<Section> {
    let mut section = Section::new("host-compile-time");
    let mut table = Table::new([std::env::consts::ARCH, "polyc, ms", "clang -O2 -c, ms"]);
    for pair in pairs() {
        let [ours, clangs] = processor_times(polyc, &pair, runs)?;
        table.0.push(vec![pair.title.to_owned(), format!("{ours:.0}"), format!("{clangs:.0}")]);
        let goal = format!("clang's processor time / polyc's, {}", pair.title);
        section.add_goal(goal, clangs / ours, Bound::AtLeast(3.0));
    }
    section.add_table(table);
    Ok(section)
}

/// polyc goes all the way to an executable, and clang is timed only as far as an object file.
fn processor_times(polyc: &Path, pair: &Pair, runs: u32) -> Result<[f64; 2]> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join(pair.file), &pair.source)?;
    fs::write(folder.join("twin.c"), &pair.twin)?;

    let mut compile = Command::new(polyc);
    compile.args(pair.options).args([pair.file, "-o", "program"]);
    let ours = fastest(compile.current_dir(folder), runs)?;
    let mut compile = Command::new(CLANG);
    compile.args(C_OPTIONS).args(["-w", "-c", "twin.c"]);
    let clangs = fastest(compile.current_dir(folder), runs)?;
    once(Command::new(CLANG).args(["twin.o", "-o", "twin"]).current_dir(folder), &[])?;

    let output = |name: &str| once(&mut Command::new(folder.join(name)), INPUT).map(|usage| usage.output);
    ensure!(output("program")? == output("twin")?, "{} and its twin print different results", pair.file);
    Ok([ours.processor_ms, clangs.processor_ms])
}

pub(crate) fn write_programs(folder: &Path) -> Result<()> {
    for pair in pairs() {
        fs::write(folder.join(pair.file), pair.source)?;
        fs::write(folder.join(pair.file).with_extension("c"), pair.twin)?;
    }
    Ok(())
}
