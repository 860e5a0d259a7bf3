//! How fast the native back end compiles, and how its time grows, beside clang and tcc.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::generated::{self, Shape, Syntax};
use crate::measure::{Usage, command, fastest, once};
use crate::section::{Bound, Section, Table};
use crate::target::Target;

const INPUT: &[u8] = b"12345\n";
const SHAPES: [(&str, Shape); 4] = [
    ("10,000 lines", Shape { lines: 10_000, function_lines: 30 }),
    ("100,000 lines", Shape { lines: 100_000, function_lines: 30 }),
    ("one function of 1,000 lines", Shape { lines: 1_000, function_lines: 1_000 }),
    ("one function of 10,000 lines", Shape { lines: 10_000, function_lines: 10_000 }),
];

/// A generated program and its twin, on disk.
struct Workload {
    folder: TempDir,
    /// What tcc's build of the twin prints. Every other build must print the same.
    output: Vec<u8>,
    tcc: Usage,
}

pub(crate) fn measure(polyc: &Path, targets: &[Target], quick: bool) -> Result<Section> {
    let runs = if quick { 2 } else { 9 };
    let workloads: Vec<_> =
        SHAPES.iter().map(|(_, shape)| Workload::new(*shape, runs)).collect::<Result<_>>()?;
    let mut section = Section::new("compile-time");
    for &target in targets {
        let title = target.names().title;
        let mut table = Table::new([
            title,
            "polyc, ms",
            "processor, ms",
            "MB",
            "clang -O2 -c, ms",
            "MB",
            "tcc (host), ms",
        ]);
        let (mut ours, mut clangs) = (Vec::new(), Vec::new());
        for (index, ((name, _), workload)) in SHAPES.iter().zip(&workloads).enumerate() {
            let polyc = workload.polyc(polyc, target, runs)?;
            let clang_runs = if index == 0 && !quick { 3 } else { 1 };
            let clang = (index == 0 || !quick).then(|| workload.clang(target, clang_runs)).transpose()?;
            let figures = [
                Some(polyc.elapsed_ms),
                Some(polyc.processor_ms),
                Some(polyc.peak_mb),
                clang.as_ref().map(|clang| clang.elapsed_ms),
                clang.as_ref().map(|clang| clang.peak_mb),
                Some(workload.tcc.elapsed_ms),
            ];
            let cells = figures.map(|figure| figure.map(|figure| format!("{figure:.0}")).unwrap_or_default());
            table.0.push([(*name).to_owned()].into_iter().chain(cells).collect());
            ours.push(polyc);
            clangs.extend(clang);
        }
        section.add_table(table);
        let mut goal = |what, measured, bound| section.add_goal(format!("{title}: {what}"), measured, bound);
        let time = |index: usize| ours[index].elapsed_ms;
        let speed_up = clangs[0].processor_ms / ours[0].processor_ms;
        goal("clang's processor time / polyc's, 10,000 lines", speed_up, Bound::AtLeast(20.0));
        goal("MB for 100,000 lines", ours[1].peak_mb, Bound::AtMost(500.0));
        goal("time for ten times the functions", time(1) / time(0), Bound::AtMost(13.0));
        goal("time for a function ten times as long", time(3) / time(2), Bound::AtMost(20.0));
    }
    Ok(section)
}

pub(crate) fn write_programs(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let write = |shape: Shape| {
        write_pair(shape, &folder.join(format!("lines-{}-by-{}", shape.lines, shape.function_lines)))
    };
    SHAPES.into_iter().try_for_each(|(_, shape)| write(shape))
}

fn write_pair(shape: Shape, stem: &Path) -> Result<()> {
    fs::write(stem.with_extension("mini"), generated::program(shape, Syntax::Mini))?;
    Ok(fs::write(stem.with_extension("c"), generated::program(shape, Syntax::C))?)
}

impl Workload {
    fn new(shape: Shape, runs: u32) -> Result<Workload> {
        let folder = tempfile::tempdir()?;
        write_pair(shape, &folder.path().join("large"))?;
        let tcc = fastest(command(&["tcc", "large.c", "-o", "program"]).current_dir(folder.path()), runs)?;
        let output = once(&mut Command::new(folder.path().join("program")), INPUT)?.output;
        Ok(Workload { folder, output, tcc })
    }

    /// polyc goes all the way to an executable.
    fn polyc(&self, polyc: &Path, target: Target, runs: u32) -> Result<Usage> {
        let mut compile = Command::new(polyc);
        compile.args([
            "-O2",
            "--backend=native",
            "--target",
            target.names().polyc,
            "-X",
            "int32",
            "large.mini",
            "-o",
            "program",
        ]);
        let usage = fastest(compile.current_dir(self.folder.path()), runs)?;
        self.check("polyc", target)?;
        Ok(usage)
    }

    /// clang is timed only as far as an object file.
    fn clang(&self, target: Target, runs: u32) -> Result<Usage> {
        let usage = fastest(
            command(&target.clang()).args(["-w", "-c", "large.c"]).current_dir(self.folder.path()),
            runs,
        )?;
        once(
            command(&target.gcc())
                .args(["-static", "large.o", "-o", "program"])
                .current_dir(self.folder.path()),
            &[],
        )?;
        self.check("clang", target)?;
        Ok(usage)
    }

    fn check(&self, compiler: &str, target: Target) -> Result<()> {
        let program = self.folder.path().join("program");
        let output = once(Command::new(target.names().emulator).arg(program), INPUT)?.output;
        ensure!(
            output == self.output,
            "{compiler}'s build of a generated program is incorrect on {}",
            target.names().title
        );
        Ok(())
    }
}
