//! Signs, in a submission's files or in what it printed, that a failure is not what it seems.
//!
//! A student can fake any of them, so none earns a point: they only bring a second try, a wait or a warning.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use memchr::memmem;
use polyc_harness::{Ending, Outcome};
use regex_lite::Regex;
use walkdir::WalkDir;

use crate::exam::Exam;

/// What students' scripts rely on, and a grading machine may lack.
const COMMON_TOOLS: &str = "ant antlr4 as awk bison c++ cabal cargo cc clang clang++ cmake dotnet dune flex g++ \
    gcc ghc go gradle jar java javac javacc kotlinc ld lex llc lli llvm-link make mvn ninja node ocaml ocamlfind \
    ocamlopt opt perl python python2 python3 racket ruby rustc scala scalac spim stack unzip yacc zig";
/// Python's packages that students' compilers import.
const COMMON_PACKAGES: &str = "antlr4 lark llvmlite networkx numpy pandas ply pyparsing regex rply sly";
/// A larger file is not searched.
const LARGEST_SEARCHED: u64 = 512 << 20;
/// No build of polyc is smaller.
const SMALLEST_POLYC: u64 = 1 << 20;
/// Every polyc describes itself so. It is in two parts, lest this library make any program a polyc.
const SIGNATURE: [&str; 2] = ["One compiler for five ", "university teaching languages"];

/// How shells, `env` and `make` say that they found no such program.
static NOT_FOUND: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?m)(?:^|: )['‘"]?(?:/usr/bin/)?([\w+.-]+)['’"]?: (?:[Cc]ommand not found|not found|No such file|bad interpreter)"#)
        .expect("the pattern is valid")
});

static NOT_IMPORTED: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"No module named '(\w+)'").expect("the pattern is valid"));

/// The common tools that this machine lacks, and that the course has not ruled out.
pub(super) struct AbsentTools {
    programs: Vec<&'static str>,
    /// Only Python can tell which of these it lacks, so its word is taken.
    packages: Vec<&'static str>,
}

impl AbsentTools {
    pub(super) fn of(exam: &Exam) -> AbsentTools {
        let is_allowed = |tool: &&str| !exam.course.unavailable.iter().any(|known| known == tool);
        let is_absent = |tool: &&str| exam.sandbox.programs_called(tool).is_empty();
        AbsentTools {
            programs: COMMON_TOOLS.split_whitespace().filter(is_allowed).filter(is_absent).collect(),
            packages: COMMON_PACKAGES.split_whitespace().filter(is_allowed).collect(),
        }
    }

    /// One that this log says was needed.
    pub(super) fn named_in(&self, log: &str) -> Option<&'static str> {
        let named = |complaint: &Regex, tools: &[&'static str]| {
            complaint
                .captures_iter(log)
                .find_map(|found| tools.iter().copied().find(|tool| *tool == &found[1]))
        };
        named(&NOT_FOUND, &self.programs).or_else(|| named(&NOT_IMPORTED, &self.packages))
    }
}

/// Whether a step complained of a missing file, as one does that was started in the wrong folder.
pub(super) fn misses_a_file(outcome: &Outcome) -> bool {
    const COMPLAINTS: [&str; 5] = [
        "No such file",
        "can't open",
        "Could not find or load main class",
        "Unable to access jarfile",
        "no makefile found",
    ];
    let complains = |output: &[u8]| {
        COMPLAINTS.iter().any(|complaint| memmem::find(output, complaint.as_bytes()).is_some())
    };
    matches!(outcome.ending, Ending::NotStarted(_) | Ending::Exited(127))
        || complains(&outcome.stderr)
        || complains(&outcome.stdout)
}

pub(super) fn names_tmp(submission: &Path) -> bool {
    files_holding(submission, 0, b"/tmp").next().is_some()
}

/// Programs in the submission that are polyc under any name.
pub(super) fn copies_of_polyc(submission: &Path) -> Vec<PathBuf> {
    files_holding(submission, SMALLEST_POLYC, SIGNATURE.concat().as_bytes()).collect()
}

fn files_holding(folder: &Path, least_bytes: u64, text: &[u8]) -> impl Iterator<Item = PathBuf> {
    let is_searched = move |entry: &walkdir::DirEntry| {
        entry
            .metadata()
            .is_ok_and(|file| file.is_file() && (least_bytes..=LARGEST_SEARCHED).contains(&file.len()))
    };
    let files = WalkDir::new(folder).sort_by_file_name().into_iter().flatten().filter(is_searched);
    files
        .map(walkdir::DirEntry::into_path)
        .filter(move |file| fs::read(file).is_ok_and(|bytes| memmem::find(&bytes, text).is_some()))
}
