//! Runs polyc in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use polyc_harness::Engine;
use tempfile::TempDir;

/// Prints 120 and exits with status 3.
pub(crate) const FACTORIAL: &str = "\
fun factorial(int n) int {
    if (n < 2) {
        return 1;
    }
    return n * factorial(n - 1);
}
fun main() int {
    print factorial(5) endl;
    return 3;
}
";

/// The engines that this build has.
pub(crate) fn engines() -> impl Iterator<Item = Engine> {
    Engine::ALL.into_iter().filter(|engine| cfg!(feature = "llvm") || !engine.needs_llvm())
}

/// The options for each engine that compiles, and its target.
pub(crate) fn compilers() -> impl Iterator<Item = (String, &'static str)> {
    engines().filter(|&engine| engine != Engine::Interp).map(|engine| {
        let target = engine.options().iter().find_map(|option| option.strip_prefix("--target="));
        (engine.options().join(" "), target.unwrap_or(std::env::consts::ARCH))
    })
}

/// Whether a test can give a program its own view of the system. Some containers forbid that.
pub(crate) fn has_namespaces() -> bool {
    let script =
        "unshare -r --pid --fork --mount-proc true && bwrap --dev-bind / / --tmpfs /sys/fs/cgroup true";
    let allowed = Folder::with(&[]).shell(script).status == Some(0);
    if !allowed {
        eprintln!("skipped: this machine allows no new namespaces");
    }
    allowed
}

pub(crate) struct Folder(TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    script: String,
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder that holds these files.
    pub(crate) fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().expect("a temporary folder"));
        for (name, text) in files {
            fs::write(folder.path(name), text).expect("the folder is writable");
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect("the file is there")).into_owned()
    }

    pub(crate) fn listing(&self) -> String {
        self.shell("ls -A").stdout.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Runs a shell script in which `polyc` and `$POLYC` are the binary under test.
    pub(crate) fn shell(&self, script: &str) -> Ran {
        let output = Command::new("bash")
            .args(["-c", &format!(r#"polyc() {{ "$POLYC" "$@"; }}; {script}"#)])
            .env("POLYC", env!("CARGO_BIN_EXE_polyc"))
            .env("LC_ALL", "C")
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .output()
            .expect("bash starts");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            script: script.into(),
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub(crate) fn gives(&self, status: i32, stdout: &str) -> &Ran {
        assert_eq!((self.status, &*self.stdout), (Some(status), stdout), "{}\n{}", self.script, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn succeeds(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}\n{}{}", self.script, self.stdout, self.stderr);
        &self.stdout
    }

    /// Status 2, and one line that holds `cause`.
    #[track_caller]
    pub(crate) fn is_refused(&self, cause: &str) {
        let is_one_line = self.stderr.starts_with("error: ") && self.stderr.lines().count() == 1;
        assert!(self.status == Some(2) && is_one_line && self.stderr.contains(cause), "{self:#?}");
    }
}
