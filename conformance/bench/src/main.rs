//! polyc's benchmarks. docs/performance.md explains the method.
//!
//! Every program's output is checked before any figure about it is reported, and every figure of
//! polyc's is taken beside a peer's, in the same run.

mod chart;
mod compile_time;
mod cycles;
mod generated;
mod generated_loops;
mod host_compile_time;
mod host_time;
mod instructions;
mod measure;
mod programs;
mod section;
mod target;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use instructions::Build;
use section::Section;
use target::Target;

/// Measures polyc beside gcc, clang and tcc. The status is 1 if a goal is missed.
#[derive(Parser)]
#[command(
    after_help = "Example: cargo run -p polyc-bench -- --parts instructions --targets armv7 --only avl,life"
)]
struct Arguments {
    /// The polyc to measure [default: a fresh release build]
    #[arg(long, value_name = "PATH")]
    polyc: Option<PathBuf>,
    /// What to measure
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "instructions,host-time,compile-time,host-compile-time"
    )]
    parts: Vec<Part>,
    /// The ARM targets
    #[arg(long, value_delimiter = ',', default_value = "armv7,aarch64")]
    targets: Vec<Target>,
    /// The builds whose instructions are counted [default: all]
    #[arg(long, value_delimiter = ',')]
    builds: Vec<Build>,
    /// Only these programs
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    only: Vec<String>,
    /// Repeat each timing less, and give clang only the 10,000-line program
    #[arg(long)]
    quick: bool,
    /// Write the tables into docs/performance.md, and the chart beside it
    #[arg(long, conflicts_with_all = ["targets", "builds", "only", "quick"])]
    write_docs: bool,
    /// Only write the large generated programs and their twins into this folder, for profiling
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    write_generated: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Instructions executed, and cycles modelled, on the ARM targets
    Instructions,
    /// Run time of the LLVM back end's code on this machine
    HostTime,
    /// Time and memory that the native back end takes to compile
    CompileTime,
    /// Time that the default build, through LLVM, takes to compile for this machine
    HostCompileTime,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Gives whether every goal was met.
fn run(arguments: &Arguments) -> Result<bool> {
    if let Some(folder) = &arguments.write_generated {
        compile_time::write_programs(folder)?;
        host_compile_time::write_programs(folder)?;
        return Ok(true);
    }
    let polyc = match &arguments.polyc {
        Some(path) => path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?,
        None => release_build()?,
    };
    let mut all_met = true;
    for &part in &arguments.parts {
        let section = measure_part(part, &polyc, arguments)?;
        println!("{section}");
        all_met &= section.goals_met();
        if arguments.write_docs {
            section.write_into(&project_root().join("docs"))?;
        }
    }
    Ok(all_met)
}

fn measure_part(part: Part, polyc: &Path, arguments: &Arguments) -> Result<Section> {
    let programs = programs::load(&arguments.only)?;
    let builds = if arguments.builds.is_empty() { Build::value_variants() } else { &arguments.builds };
    match part {
        Part::Instructions => instructions::measure(polyc, &programs, &arguments.targets, builds),
        Part::HostTime => host_time::measure(polyc, &programs, if arguments.quick { 5 } else { 25 }),
        Part::CompileTime => compile_time::measure(polyc, &arguments.targets, arguments.quick),
        Part::HostCompileTime => host_compile_time::measure(polyc, if arguments.quick { 1 } else { 3 }),
    }
}

fn release_build() -> Result<PathBuf> {
    let target = project_root().join("target");
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--release", "-p", "polyc", "--target-dir"])
        .arg(&target)
        .current_dir(project_root());
    ensure!(cargo.status().context("cannot run cargo")?.success(), "polyc does not build");
    Ok(target.join("release/polyc"))
}

fn project_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
