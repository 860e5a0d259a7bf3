//! What a failure looks like, apart from the program that brought it about.
//!
//! Failures with one symptom are taken for one fault. The fuzzer groups by it, and the reducer keeps it, so that
//! it does not drift from the fault that it was given to an easier one.

use std::fmt;
use std::sync::LazyLock;

use polyc_harness::text::excerpt;
use polyc_harness::{Judgement, Kind, Outcome, Step, Verdict};
use regex_lite::Regex;

const LONGEST_COMPLAINT: usize = 300;

static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
    pattern("(?i)error|exception|fault|assert|abort|fail|terminate|undefined|unexpected|invalid|cannot")
});
/// Where a Java program was, what a C++ exception says, and the message below one of Decaf's error headings.
static DETAIL: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(at |what\(\)|\*\*\* )"));
/// What changes from program to program: strings, paths, and numbers with the names that hold them.
static PARTICULAR: LazyLock<Regex> = LazyLock::new(|| pattern(r#""[^"]*"|\S*/\S+|-?[\w.]*\d[\w.]*"#));

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is well formed")
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symptom {
    verdict: Verdict,
    step: Step,
    /// Failing to stop properly is another fault than failing to run.
    should_trap: bool,
    /// The harness's reason, which names a signal, for example.
    reason: String,
    /// The heart of what the failing step said.
    complaint: String,
}

impl Symptom {
    /// None if the test passed. `outcome` is that of its last step.
    pub(crate) fn of(judgement: &Judgement, kind: Kind, outcome: Option<&Outcome>) -> Option<Symptom> {
        let failure = judgement.failure.as_ref()?;
        let is_run = failure.step == Step::Run;
        let said: &[u8] = match outcome {
            // Some compilers complain on standard output. What a program prints there is no complaint.
            Some(outcome) if outcome.stderr.is_empty() && !is_run => &outcome.stdout,
            Some(outcome) => &outcome.stderr,
            None => &[],
        };
        Some(Symptom {
            verdict: judgement.verdict,
            step: failure.step,
            should_trap: is_run && kind == Kind::Trap,
            reason: in_general(&failure.message),
            complaint: excerpt(complaint(&String::from_utf8_lossy(said)).as_bytes(), LONGEST_COMPLAINT),
        })
    }
}

/// The first thing that went wrong and, if a compiler crashed, where in its own source.
fn complaint(said: &str) -> String {
    let lines: Vec<&str> = said.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    if let Some(crash) = python_crash(&lines).or_else(|| rust_crash(&lines)) {
        return crash;
    }
    let Some(first) = lines.iter().position(|line| COMPLAINT.is_match(line)) else {
        return lines.first().map_or(String::new(), |line| in_general(line));
    };
    let heading = in_general(lines[first]);
    match lines[first + 1..].iter().take(3).find(|line| DETAIL.is_match(line)) {
        Some(place) if place.starts_with("at ") => format!("{heading} {place}"),
        Some(detail) => format!("{heading} {}", in_general(detail)),
        None => heading,
    }
}

/// A traceback ends with the innermost call, and then the exception.
fn python_crash(lines: &[&str]) -> Option<String> {
    let innermost = lines.iter().rfind(|line| line.starts_with("File \""))?;
    let (_, place) = innermost.split_once("\", ")?;
    Some(format!("{} at {place}", in_general(lines.last()?)))
}

/// A panic gives its place, and on the next line its message.
fn rust_crash(lines: &[&str]) -> Option<String> {
    lines.windows(2).find_map(|pair| {
        let (_, place) = pair[0].split_once("panicked at ")?;
        Some(format!("{place} {}", in_general(pair[1])))
    })
}

fn in_general(line: &str) -> String {
    PARTICULAR.replace_all(line, "_").into_owned()
}

impl fmt::Display for Symptom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} at the {} step", self.verdict, self.step)?;
        if self.should_trap {
            write!(out, ", where a run-time error is due")?;
        }
        write!(out, ": {}", if self.complaint.is_empty() { &self.reason } else { &self.complaint })
    }
}

#[cfg(test)]
mod tests {
    use super::complaint;

    #[test]
    fn the_program_does_not_show_in_a_complaint() {
        let one = "/tmp/a1/gen-3.ll:12:7: error: use of undefined value '%v12'\n  add i64 %v12, 1\n";
        let other = "warning: slow\n/tmp/b2/gen-40.ll:9:15: error: use of undefined value '%v7'\n";
        assert_eq!(complaint(one), "_ error: use of undefined value '%_'");
        assert_eq!(complaint(one), complaint(other));
    }

    #[test]
    fn a_crash_is_known_by_its_place_in_the_compiler() {
        let java =
            "Exception in thread \"main\" java.lang.NullPointerException\n\tat Loop.emit(Loop.java:31)\n";
        assert_eq!(
            complaint(java),
            "Exception in thread _ java.lang.NullPointerException at Loop.emit(Loop.java:31)"
        );
        let python = "Traceback (most recent call last):\n  File \"/a/main.py\", line 3, in <module>\n    go()\n  \
                      File \"/a/emit.py\", line 80, in load\n    slots[name]\nKeyError: 'v12'\n";
        assert_eq!(complaint(python), "KeyError: '_' at line 80, in load");
        let rust = "\nthread 'main' (4411) panicked at src/frame.rs:9:5:\nslot 12 is out of reach\n";
        assert_eq!(complaint(rust), "src/frame.rs:9:5: slot _ is out of reach");
    }

    #[test]
    fn a_heading_is_joined_to_its_message() {
        let decaf = "\n*** Error line 4.\n  v1 = 2.5 % v2;\n           ^\n*** Incompatible operands\n";
        assert_eq!(complaint(decaf), "*** Error line _ *** Incompatible operands");
    }
}
