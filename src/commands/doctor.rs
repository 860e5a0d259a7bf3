//! `polyc doctor`.

use std::env;
use std::process::{Command, ExitCode};

use anyhow::Result;
use polyc_harness::text::printable;
use polyc_harness::{Counter, Engine, Policy, Sandbox};

use crate::{files, status};

/// Say which back ends, emulators, sandbox and tools work here, and what supplies the rest
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc doctor")]
pub(crate) struct Args {}

/// Each engine proves itself on this, rather than being presumed to work.
const PROBE: &str = r#"version 1 source "probe" entry @start
fun @start() -> i32 { b0: v0: i32 = mul 6, 7 call print_i32(v0) return 0 }"#;

/// Programs that polyc does not need, what they are for, and their Debian packages.
const TOOLS: &[(&str, &str, &str)] = &[
    ("clang-19", "grading LLVM IR", "clang-19"),
    ("lli-19", "grading LLVM IR", "llvm-19"),
    ("arm-linux-gnueabihf-gcc", "grading ARMv7 assembly", "gcc-arm-linux-gnueabihf"),
    ("aarch64-linux-gnu-gcc", "grading AArch64 assembly", "gcc-aarch64-linux-gnu"),
    ("spim", "grading MIPS assembly", "spim"),
    ("cc", "counting instructions quickly", "gcc"),
    ("sbatch", "grade --slurm", "slurm-client"),
    ("gdb-multiarch", "debugging with -g", "gdb-multiarch"),
    ("dot", "drawing --emit=cfg", "graphviz"),
];

enum Health {
    Works(String),
    Missing(String),
    Broken(String),
}

/// Fails only if something that is installed does not work.
pub(crate) fn run(_: &Args) -> Result<ExitCode> {
    let mut sound = true;
    let mut show = |name: &str, health| {
        let (word, detail) = match health {
            Health::Works(detail) => ("ok", detail),
            Health::Missing(detail) => ("missing", detail),
            Health::Broken(detail) => ("BROKEN", detail),
        };
        sound &= word != "BROKEN";
        files::print(format!("  {word:9}{name:26}{detail}\n"))
    };
    files::print("Engines\n")?;
    for engine in Engine::ALL {
        show(&engine.to_string(), try_engine(engine)?)?;
    }
    files::print("Grading sandbox\n")?;
    match Sandbox::strict(Policy::default()) {
        Ok(sandbox) => {
            show("bubblewrap", describe_isolation(&sandbox))?;
            for emulator in ["qemu-arm", "qemu-aarch64"] {
                show(emulator, try_counter(&sandbox, emulator))?;
            }
        }
        Err(error) => show("bubblewrap", Health::Broken(format!("{error:#}")))?,
    }
    files::print("Optional tools\n")?;
    let path = env::var_os("PATH").unwrap_or_default();
    for &(tool, purpose, package) in TOOLS {
        let health = if env::split_paths(&path).any(|folder| folder.join(tool).is_file()) {
            Health::Works(purpose.to_owned())
        } else {
            Health::Missing(format!("{purpose}: install {package}"))
        };
        show(tool, health)?;
    }
    Ok(if sound { ExitCode::SUCCESS } else { status::REJECTED.into() })
}

fn try_engine(engine: Engine) -> Result<Health> {
    if let Some(obstacle) = super::test::obstacle(engine) {
        return Ok(Health::Missing(obstacle));
    }
    let probe = tempfile::NamedTempFile::with_suffix(".ir")?;
    std::fs::write(&probe, PROBE)?;
    let output = Command::new(super::this_executable()?)
        .arg("run")
        .args(engine.options())
        .arg(probe.path())
        .output()?;
    Ok(if output.stdout == b"42" && output.status.success() {
        let through = engine.emulator().map_or(String::new(), |emulator| format!(", under {emulator}"));
        Health::Works(engine.options().join(" ") + &through)
    } else {
        Health::Broken(format!("{}: {}", output.status, printable(&output.stderr).trim()))
    })
}

fn describe_isolation(sandbox: &Sandbox) -> Health {
    let description = sandbox.isolation().describe();
    match sandbox.weakness() {
        None => Health::Works(description.to_owned()),
        Some(weakness) => {
            Health::Missing(format!("{} Until then: {description}", weakness.replace('\n', " ")))
        }
    }
}

fn try_counter(sandbox: &Sandbox, emulator: &str) -> Health {
    if sandbox.programs_called(emulator).is_empty() {
        return Health::Missing("counting instructions: install qemu-user".to_owned());
    }
    match Counter::calibrated(sandbox, emulator) {
        Ok(counter) if counter.is_tracing() => Health::Works(
            "counts instructions from a trace, which is slow: it takes no plugin of ours".to_owned(),
        ),
        Ok(_) => Health::Works("counts instructions with a plugin".to_owned()),
        Err(error) => Health::Broken(format!("{error:#}")),
    }
}
