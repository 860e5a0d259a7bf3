//! Compiles the C runtime into one relocatable object for each target.

mod header;
mod powers;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::{env, fs};

/// Each object's name, and the options that choose its processor.
const TARGETS: &[(&str, &[&str])] = &[
    ("x86_64", &["--target=x86_64-unknown-linux-gnu"]),
    ("aarch64", &["--target=aarch64-unknown-linux-gnu"]),
    ("armv7", &["--target=armv7-unknown-linux-gnueabihf", "-march=armv7ve", "-mfpu=vfpv3-d16", "-marm"]),
];

const OPTIONS: &[&str] = &[
    "-std=c11",
    "-O2",
    "-ffreestanding",
    "-nostdlibinc",
    "-fno-pic",
    "-fno-stack-protector",
    "-fno-strict-aliasing",
    "-ffp-contract=off",
    "-fomit-frame-pointer",
    "-fno-unwind-tables",
    "-fno-asynchronous-unwind-tables",
    // One section for each definition lets the linker drop what a program does not use.
    "-ffunction-sections",
    "-fdata-sections",
    "-Wall",
    "-Wextra",
    "-Wshadow",
    "-Wconversion",
    "-Wmissing-prototypes",
    "-Werror",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=c");
    println!("cargo::rerun-if-env-changed=POLYC_CLANG");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("abi.h"), header::text())?;
    fs::write(out.join("powers_of_ten.h"), powers::text())?;

    let clang = find_clang()?;
    let jobs: Vec<_> = TARGETS.iter().map(|(name, options)| compile(&clang, name, options, &out)).collect();
    for job in jobs {
        if !job?.wait()?.success() {
            return Err(format!("{clang} could not compile the runtime").into());
        }
    }
    Ok(())
}

fn find_clang() -> Result<String, &'static str> {
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    env::var("POLYC_CLANG")
        .ok()
        .or_else(|| ["clang-19", "clang"].into_iter().find(runs).map(String::from))
        .ok_or("building polyc needs clang: install the clang-19 package, or set POLYC_CLANG")
}

fn compile(clang: &str, name: &str, processor: &[&str], out: &Path) -> std::io::Result<Child> {
    let mut command = Command::new(clang);
    command.args(processor).args(OPTIONS).arg("-I").arg(out);
    command.args(["-c", "c/runtime.c", "-o"]).arg(out.join(name).with_extension("o")).spawn()
}
