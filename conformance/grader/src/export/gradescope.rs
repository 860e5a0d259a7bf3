//! `polyc course export gradescope`: an autograder zip.
//!
//! Gradescope's image has an older C library than most machines that build polyc. So the zip
//! carries this machine's dynamic loader and every library that polyc needs, and a script that
//! starts polyc with them. Nothing of the image's is then loaded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use polyc_harness::text::shell_words;

use super::bundle::Bundle;
use crate::course::{Course, Visibility};

/// What Gradescope gives an autograder unless it is told otherwise, and the part that polyc keeps for itself.
const USUAL_MEMORY_MB: u64 = 768;
const GRADERS_MEMORY_MB: u64 = 128;

const SETUP: &str = include_str!("../../templates/gradescope/setup.sh");
const RUN_AUTOGRADER: &str = include_str!("../../templates/gradescope/run_autograder");
const LAUNCHER: &str = include_str!("../../templates/gradescope/polyc");

/// The Ubuntu 22.04 packages that supply the tools that courses commonly use.
const PACKAGES: [(&str, &str); 19] = [
    ("aarch64-linux-gnu-", "gcc-aarch64-linux-gnu libc6-dev-arm64-cross"),
    ("arm-linux-gnueabihf-", "gcc-arm-linux-gnueabihf libc6-dev-armhf-cross"),
    ("awk", "mawk"),
    ("bison", "bison"),
    ("cc", "build-essential"),
    ("clang", "clang-15 llvm-15"),
    ("cmake", "cmake"),
    ("flex", "flex"),
    ("g++", "build-essential"),
    ("gcc", "build-essential"),
    ("java", "default-jdk-headless"),
    ("javacc", "javacc"),
    ("lex", "flex"),
    ("ll", "clang-15 llvm-15"),
    ("make", "make"),
    ("python", "python3"),
    ("qemu-", "qemu-user"),
    ("spim", "spim"),
    ("yacc", "bison"),
];

/// Writes the zip, which holds the course file, its tests and support files, and polyc itself.
pub fn export_gradescope(course: &Course, polyc: &Path, zip: &Path) -> Result<()> {
    ensure!(cfg!(target_arch = "x86_64"), "Gradescope's machines are x86-64, so the zip must be made on one");
    let mut bundle = Bundle::default();
    bundle.add_script("setup.sh", &SETUP.replace("@PACKAGES@", &packages(course)));
    let memory = RUN_AUTOGRADER.replace("@USUAL_MB@", &USUAL_MEMORY_MB.to_string());
    bundle.add_script("run_autograder", &memory.replace("@GRADERS_MB@", &GRADERS_MEMORY_MB.to_string()));
    bundle.add_course(Path::new("course"), course, Visibility::Hidden)?;
    bundle.add_file("course/course.toml", &course.file);
    add_polyc(&mut bundle, polyc)?;
    bundle.write_zip(zip)
}

/// What the staff must see to on Gradescope, for this course.
pub fn gradescope_advice(course: &Course) -> Vec<String> {
    let mut advice = Vec::new();
    let build = course.build.command.as_ref().map(|_| course.build.limits);
    let limits = course.groups.iter().map(|group| group.limits).chain(build);
    let needed = limits.map(|limits| limits.memory_mb).max().unwrap_or(0) + GRADERS_MEMORY_MB;
    if needed > USUAL_MEMORY_MB {
        advice.push(format!(
            "This course's limits need a container of {needed} MB, and Gradescope's default is {USUAL_MEMORY_MB} MB. \
             In a smaller one, a submission that runs short gets no score."
        ));
    }
    if course.late.is_some() {
        advice.push("The autograder does not apply the [late] rule: grade Gradescope's export with --from gradescope.".to_owned());
    }
    advice
}

fn packages(course: &Course) -> String {
    let support = course.support.iter().flat_map(|support| &support.command);
    let tools = course.commands().chain(support).map(|command| &command.words()[0]).chain(&course.tools);
    let mut packages: BTreeSet<&str> = BTreeSet::from(["bubblewrap"]);
    for tool in tools {
        packages.extend(
            PACKAGES
                .iter()
                .filter(|(start, _)| tool.starts_with(start))
                .flat_map(|(_, names)| names.split(' ')),
        );
    }
    if course.groups.iter().any(|group| group.speed.is_some()) {
        packages.insert("build-essential");
    }
    shell_words(packages)
}

fn add_polyc(bundle: &mut Bundle, polyc: &Path) -> Result<()> {
    let libraries = shared_libraries(polyc)?;
    if libraries.is_empty() {
        bundle.add_file("polyc/polyc", polyc);
        return Ok(());
    }
    bundle.add_script("polyc/polyc", LAUNCHER);
    bundle.add_file("polyc/lib/polyc", polyc);
    for library in libraries {
        bundle.add_file(Path::new("polyc/lib").join(library.file_name().unwrap_or_default()), &library);
    }
    Ok(())
}

/// The loader and the libraries that an executable needs; none if it is static.
fn shared_libraries(executable: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        Command::new("ldd").arg(executable).output().context("cannot run ldd to find polyc's libraries")?;
    let listing = String::from_utf8_lossy(&listing.stdout);
    Ok(listing.split_whitespace().filter(|word| word.starts_with('/')).map(PathBuf::from).collect())
}
