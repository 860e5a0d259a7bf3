//! A small course and class in a temporary folder.
//!
//! To keep tests quick, the "language" is the shell: a test program is a script, and a correct
//! "compiler" copies it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub(crate) const POLYC: &str = env!("CARGO_BIN_EXE_polyc");
pub(crate) const CORRECT: &str = r#"cp "$1" "$2""#;

/// Fails the test `one`, and passes `two`.
pub(crate) const HALF_RIGHT: &str = r#"sed s/1/0/ "$1" > "$2""#;

pub(crate) const COURSE: &str = r#"name = "Project"

[limits]
seconds = 20

[[group]]
name = "codegen"
lang = "decaf"
tests = "tests/run"
points = 10
compile = ["{submission}/mycc", "{source}", "{work}/program"]
run = ["sh", "{work}/program"]
"#;

pub(crate) struct Class(tempfile::TempDir);

impl Class {
    pub(crate) fn empty() -> Class {
        Class(tempfile::tempdir().expect("a temporary folder"))
    }

    /// [`COURSE`] with two tests, `one` and `two`, and no submissions.
    pub(crate) fn new() -> Class {
        let class = Class::empty();
        class.write("course.toml", COURSE).test("run/one", "echo 1", "1\n").test("run/two", "echo 2", "2\n");
        class
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Class {
        let path = self.path(name);
        fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(&path, contents)).expect(name);
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).expect(name)
    }

    /// Replaces text that must be there.
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) -> &Class {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replace(old, new))
    }

    pub(crate) fn append(&self, name: &str, more: &str) -> &Class {
        self.write(name, self.read(name) + more)
    }

    pub(crate) fn script(&self, name: &str, body: &str) -> &Class {
        self.write(name, format!("#!/bin/bash\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).expect(name);
        self
    }

    pub(crate) fn test(&self, name: &str, program: &str, output: &str) -> &Class {
        self.write(&format!("tests/{name}.decaf"), program).write(&format!("tests/{name}.out"), output)
    }

    pub(crate) fn student(&self, id: &str, compiler: &str) -> &Class {
        self.script(&format!("submissions/{id}/mycc"), compiler)
    }

    /// Adds a group like `codegen`, with one test whose every part holds the word SECRET.
    pub(crate) fn secret_group(&self, visibility: &str) -> &Class {
        let (_, group) = COURSE.split_once("[[group]]").expect("the course has a group");
        let group = group.replace("codegen", "late").replace("tests/run", "tests/late/run");
        self.append("course.toml", &format!("[[group]]{group}visibility = \"{visibility}\"\n"));
        self.test("late/run/SECRET-name", "echo SECRET-source", "SECRET-output\n");
        self.write("tests/late/run/SECRET-name.in", "SECRET-input")
    }

    /// Runs a line of shell that must succeed, and gives all that it printed.
    pub(crate) fn shell(&self, line: &str) -> String {
        self.run("bash", &["-ec", line], 0)
    }

    pub(crate) fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// Runs a program that must end with this status, and gives all that it printed.
    pub(crate) fn run(&self, program: &str, arguments: &[&str], status: i32) -> String {
        let Output { status: found, stdout, stderr } =
            self.command(program, arguments).output().expect(program);
        let printed = String::from_utf8_lossy(&[stdout, stderr].concat()).into_owned();
        assert_eq!(found.code(), Some(status), "{program} {arguments:?}:\n{printed}");
        printed
    }

    pub(crate) fn polyc(&self, line: &str, status: i32) -> String {
        self.run(POLYC, &line.split_whitespace().collect::<Vec<_>>(), status)
    }

    /// Grades into `out`, and gives what was printed.
    pub(crate) fn grade(&self, options: &str) -> String {
        self.polyc(&format!("grade course.toml submissions --out out {options}"), 0)
    }

    pub(crate) fn marks(&self, id: &str) -> Value {
        let results = self.json("out/results.json");
        results["submissions"]
            .as_array()
            .into_iter()
            .flatten()
            .find(|marks| marks["id"] == id)
            .expect(id)
            .clone()
    }

    /// Every id with its score, in order: `a=10 b=2.5`.
    pub(crate) fn scores(&self) -> String {
        let gradebook = self.read("out/gradebook.csv");
        let id_and_score = |row: &str| row.split(',').take(2).collect::<Vec<_>>().join("=");
        gradebook.lines().skip(1).map(id_and_score).collect::<Vec<_>>().join(" ")
    }

    /// Checks a submission's score, and its verdicts in order, each failure with its step: `timeout@run`.
    #[track_caller]
    pub(crate) fn expect(&self, id: &str, score: f64, verdicts: &str) {
        let marks = self.marks(id);
        let word = |test: &Value| {
            [&test["verdict"], &test["step"]]
                .iter()
                .filter_map(|word| word.as_str())
                .collect::<Vec<_>>()
                .join("@")
        };
        let found: Vec<String> = marks["tests"].as_array().into_iter().flatten().map(word).collect();
        assert_eq!((marks["score"].as_f64(), &*found.join(" ")), (Some(score), verdicts), "{marks:#}");
    }
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}
