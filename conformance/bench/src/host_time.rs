//! Run time on this machine: the LLVM back end's code beside clang's.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::once;
use crate::programs::Program;
use crate::section::{Bound, Section, Table, geometric_mean};
use crate::target::{C_OPTIONS, CLANG};

pub(crate) fn measure(polyc: &Path, programs: &[Program], runs: u32) -> Result<Section> {
    let folder = tempfile::tempdir()?;
    let mut table = Table::new([std::env::consts::ARCH, "clang -O2, ms", "LLVM, unchecked", "LLVM"]);
    let (mut unchecked, mut checked) = (Vec::new(), Vec::new());
    for program in programs {
        let [clang, without, with] = time(program, &build(polyc, program, folder.path())?, runs)?;
        unchecked.push(without / clang);
        checked.push(with / clang);
        table.0.push(vec![
            program.label(),
            format!("{clang:.1}"),
            format!("{:.2}", without / clang),
            format!("{:.2}", with / clang),
        ]);
    }
    let (unchecked, checked) = (geometric_mean(&unchecked), geometric_mean(&checked));
    table.0.push(vec![
        "geometric mean".into(),
        String::new(),
        format!("{unchecked:.2}"),
        format!("{checked:.2}"),
    ]);
    let mut section = Section::new("host-time");
    section.add_table(table);
    section.add_goal("LLVM unchecked / clang -O2, mean time".into(), unchecked, Bound::AtMost(1.05));
    Ok(section)
}

fn build(polyc: &Path, program: &Program, folder: &Path) -> Result<[PathBuf; 3]> {
    let executables @ [clang, unchecked, checked] =
        &["clang", "unchecked", "checked"].map(|name| folder.join(name));
    once(Command::new(CLANG).args(C_OPTIONS).arg("-static").arg(program.twin()).arg("-o").arg(clang), &[])?;
    for (options, executable) in [(&["--unchecked"][..], unchecked), (&[], checked)] {
        let mut command = Command::new(polyc);
        command.args(["--backend=llvm", "-O2"]).args(options).args(&program.expected.flags);
        once(command.arg(&program.case.source).arg("-o").arg(executable), &[])?;
    }
    Ok(executables.clone())
}

/// The executables take turns, so that a change in the machine's load falls on all alike.
fn time(program: &Program, executables: &[PathBuf; 3], runs: u32) -> Result<[f64; 3]> {
    let mut best = [f64::INFINITY; 3];
    for _ in 0..runs {
        for (executable, best) in executables.iter().zip(&mut best) {
            let usage = once(&mut Command::new(executable), &program.expected.input)?;
            ensure!(
                Some(usage.output) == program.expected.output,
                "{} is incorrect as {}",
                program.case.name,
                executable.display()
            );
            *best = best.min(usage.processor_ms);
        }
    }
    Ok(best)
}
