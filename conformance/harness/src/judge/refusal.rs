//! Whether a compiler refused a program, and whether it did so rightly.

use std::sync::LazyLock;

use serde::Deserialize;

use super::{Check, Judge};
use crate::{Comparison, ErrorDetail, ExpectedError, Kind, Outcome, Pattern, Refusal, Verdict};

static ERROR: LazyLock<Pattern> = LazyLock::new(|| Pattern::known(r"(?i)\berror\b"));
static LINE: LazyLock<Pattern> = LazyLock::new(|| Pattern::known(r"(?i)\bline[ :=#]*(\d+)|:(\d+):"));
/// What a compiler may say of a sound program, though it sounds like a complaint.
static REASSURANCE: LazyLock<Pattern> = LazyLock::new(|| {
    Pattern::known(concat!(
        r"(?im)\b(no|without|zero) (\w+ )?errors?\b|(^|[^\w:.]\s)0 (\w+ )?errors?\b",
        r"|\berrors?( found| detected| count)? ?[:=] ?(0|none|false)\s*$|^.*\bwarning\b.*$",
    ))
});

impl Judge<'_> {
    pub(super) fn acceptance(&self) -> Check {
        let status = self.tool_status()?;
        if status != 0 && (self.heeds_status() || self.throws_a_refusal()) {
            return self
                .fail(Verdict::CompileError, format!("a correct program was refused, with status {status}"));
        }
        // Generated code may well hold the word "error", so only `accept` cases are searched for it.
        // With the others, the steps that follow will tell.
        if self.kind == Kind::Accept && self.complains() {
            return self.fail(Verdict::CompileError, "an error was reported in a correct program");
        }
        Ok(())
    }

    pub(super) fn refusal(&self) -> Check {
        let status = self.tool_status()?;
        let by_status = status != 0 && self.heeds_status();
        if !by_status && !self.complains() {
            let message = match (self.heeds_status(), self.heeds_messages()) {
                (true, true) => "a faulty program was accepted: the status is 0, and no error was reported",
                (true, false) => "a faulty program was accepted, with status 0",
                (false, _) => "no error was reported",
            };
            return self.fail(Verdict::WronglyAccepted, message);
        }
        if status > 1 && self.rules.refusal == Refusal::Status1 && !self.conventions.status_or_message {
            return self
                .fail(Verdict::WrongExit, format!("the status is {status}, but a refusal has status 1"));
        }
        match self.rules.error_detail {
            ErrorDetail::None if self.rules.polyc_promises && !ERROR.matches(&self.outcome.stderr) => {
                self.fail(Verdict::WrongOutput, "the program was refused without a message")
            }
            ErrorDetail::None => Ok(()),
            ErrorDetail::Line => self.error_line(),
            ErrorDetail::Text => {
                self.output(&self.outcome.stdout, self.expected.error_text.as_deref(), Comparison::Lines)
            }
            ErrorDetail::Codes => self.error_codes(),
        }
    }

    /// Whether the compiler reported an error, in a way that this course takes for a refusal.
    pub(crate) fn complains(&self) -> bool {
        let pattern = self.rules.error_pattern.as_ref().unwrap_or(&ERROR);
        let complains_on = |output: &[u8]| {
            if self.conventions.status_or_message {
                pattern.matches(&REASSURANCE.replace(output, ""))
            } else {
                pattern.matches(output)
            }
        };
        let has_message = self.heeds_messages()
            && (complains_on(&self.outcome.stdout) || complains_on(&self.outcome.stderr));
        has_message || self.throws_a_refusal()
    }

    pub(super) fn throws_a_refusal(&self) -> bool {
        self.conventions
            .refusal_exception
            .as_ref()
            .is_some_and(|pattern| pattern.matches(&self.outcome.stderr))
    }

    fn heeds_status(&self) -> bool {
        self.conventions.status_or_message || self.rules.refusal != Refusal::Message
    }

    fn heeds_messages(&self) -> bool {
        self.conventions.status_or_message || self.rules.refusal == Refusal::Message
    }

    fn error_line(&self) -> Check {
        let coded = self.expected.errors.iter().flatten().map(|error| error.line);
        let printed = self.expected.error_text.as_deref().and_then(|text| LINE.first_number(text));
        let allowed: Vec<u32> = printed.into_iter().chain(coded).collect();
        // Some errors, such as a missing `main`, have no line.
        let Some(first) = allowed.first() else { return Ok(()) };
        let pattern = self.rules.line_pattern.as_ref().unwrap_or(&LINE);
        match pattern
            .first_number(&self.outcome.stderr)
            .or_else(|| pattern.first_number(&self.outcome.stdout))
        {
            Some(line) if allowed.contains(&line) => Ok(()),
            Some(line) => {
                self.fail(Verdict::WrongOutput, format!("the error is on line {first}, not on line {line}"))
            }
            None => self
                .fail(Verdict::WrongOutput, format!("the error is on line {first}, but no line was named")),
        }
    }

    fn error_codes(&self) -> Check {
        let Some(found) = reported_errors(self.outcome) else {
            return self.fail(Verdict::WrongOutput, "the diagnostics are not JSON");
        };
        let listing = |mut errors: Vec<ExpectedError>| {
            errors.sort();
            errors
                .iter()
                .flat_map(|error| format!("{} {}\n", error.code, error.line).into_bytes())
                .collect::<Vec<u8>>()
        };
        self.compare(
            &listing(found),
            &listing(self.expected.errors.clone().unwrap_or_default()),
            Comparison::Exact,
        )
    }
}

/// The errors that `polyc check --diagnostics=json` reported.
pub(crate) fn reported_errors(outcome: &Outcome) -> Option<Vec<ExpectedError>> {
    #[derive(Deserialize)]
    struct Report {
        diagnostics: Vec<Diagnostic>,
    }
    #[derive(Deserialize)]
    struct Diagnostic {
        severity: String,
        #[serde(flatten)]
        error: ExpectedError,
    }
    let report: Report =
        [&outcome.stderr, &outcome.stdout].into_iter().find_map(|json| serde_json::from_slice(json).ok())?;
    Some(
        report
            .diagnostics
            .into_iter()
            .filter(|found| found.severity == "error")
            .map(|found| found.error)
            .collect(),
    )
}
