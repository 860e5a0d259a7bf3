//! `polyc course export gradescope`: an autograder zip.
//!
//! Gradescope's image has an older C library than most machines that build polyc. So the zip
//! carries this machine's dynamic loader and every library that polyc needs, and a script that
//! starts polyc with them. Nothing of the image's is then loaded.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Cursor, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use polyc_harness::files::write_whole;
use polyc_harness::text::shell_words;
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::course::Course;

const SETUP: &str = include_str!("../templates/gradescope/setup.sh");
const RUN_AUTOGRADER: &str = include_str!("../templates/gradescope/run_autograder");
const LAUNCHER: &str = include_str!("../templates/gradescope/polyc");

/// The Ubuntu 22.04 packages that supply the tools that courses commonly use.
const PACKAGES: [(&str, &str); 16] = [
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
    ("ll", "clang-15 llvm-15"),
    ("make", "make"),
    ("python", "python3"),
    ("qemu-", "qemu-user"),
    ("spim", "spim"),
];

/// Writes the zip, which holds the course file, its tests and support files, and polyc itself.
pub fn export_gradescope(course: &Course, polyc: &Path, zip: &Path) -> Result<()> {
    ensure!(cfg!(target_arch = "x86_64"), "Gradescope's machines are x86-64, so the zip must be made on one");
    let mut bundle = Bundle(ZipWriter::new(Cursor::new(Vec::new())));
    bundle.script("setup.sh", &SETUP.replace("@PACKAGES@", &packages(course)))?;
    bundle.script("run_autograder", RUN_AUTOGRADER)?;
    bundle.course(course)?;
    bundle.polyc(polyc)?;
    let bytes = bundle.0.finish()?.into_inner();
    write_whole(zip, |out| Ok(out.write_all(&bytes)?))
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

struct Bundle(ZipWriter<Cursor<Vec<u8>>>);

impl Bundle {
    /// Takes only what the course file names, since students' submissions often lie beside it.
    fn course(&mut self, course: &Course) -> Result<()> {
        let root = course.folder().canonicalize()?;
        let tests = course.groups.iter().filter_map(|group| group.cases().first()?.0.source.parent());
        let folders: BTreeSet<&Path> =
            tests.chain(course.support.as_ref().map(|support| &*support.folder)).collect();
        let mut files = BTreeSet::new();
        for folder in folders {
            ensure!(
                folder.starts_with(&root),
                "{} must lie within the course file's folder to be exported",
                folder.display()
            );
            for entry in WalkDir::new(folder).follow_links(true) {
                files.extend(
                    Some(entry?)
                        .filter(|entry| entry.file_type().is_file())
                        .map(walkdir::DirEntry::into_path),
                );
            }
        }
        files.remove(&root.join("course.toml"));
        self.file("course/course.toml", &course.file)?;
        files
            .iter()
            .try_for_each(|file| self.file(&format!("course/{}", file.strip_prefix(&root)?.display()), file))
    }

    fn polyc(&mut self, polyc: &Path) -> Result<()> {
        let libraries = shared_libraries(polyc)?;
        if libraries.is_empty() {
            return self.file("polyc/polyc", polyc);
        }
        self.script("polyc/polyc", LAUNCHER)?;
        self.file("polyc/lib/polyc", polyc)?;
        let name =
            |library: &Path| format!("polyc/lib/{}", library.file_name().unwrap_or_default().display());
        libraries.iter().try_for_each(|library| self.file(&name(library), library))
    }

    fn script(&mut self, name: &str, text: &str) -> Result<()> {
        self.start(name, true)?;
        Ok(self.0.write_all(text.as_bytes())?)
    }

    fn file(&mut self, name: &str, path: &Path) -> Result<()> {
        let unreadable = || format!("cannot read {}", path.display());
        self.start(name, fs::metadata(path).with_context(unreadable)?.permissions().mode() & 0o100 != 0)?;
        io::copy(&mut File::open(path).with_context(unreadable)?, &mut self.0)
            .with_context(unreadable)
            .map(drop)
    }

    fn start(&mut self, name: &str, is_executable: bool) -> Result<()> {
        let options = SimpleFileOptions::default().compression_level(Some(1));
        Ok(self.0.start_file(name, options.unix_permissions(if is_executable { 0o755 } else { 0o644 }))?)
    }
}

/// The loader and the libraries that an executable needs; none if it is static.
fn shared_libraries(executable: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        Command::new("ldd").arg(executable).output().context("cannot run ldd to find polyc's libraries")?;
    let listing = String::from_utf8_lossy(&listing.stdout);
    Ok(listing.split_whitespace().filter(|word| word.starts_with('/')).map(PathBuf::from).collect())
}
