//! How polyc ends when it does not succeed.

use std::panic::PanicHookInfo;
use std::process::ExitCode;

use crate::files::tell;

/// The program has errors, or a test failed.
pub(crate) const REJECTED: u8 = 1;
/// Bad usage, an unreadable file or a missing tool.
pub(crate) const TROUBLE: u8 = 2;
/// A bug in polyc.
pub(crate) const BUG: u8 = 101;

/// The error that means "the program is wrong, and its diagnostics have been printed".
#[derive(Debug, thiserror::Error)]
#[error("the program has errors")]
pub(crate) struct Rejected;

/// Prints an error as one line, unless it has been explained already, and gives its status.
pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    if error.is::<Rejected>() {
        return REJECTED.into();
    }
    tell(format_args!("error: {error:#}\n"));
    TROUBLE.into()
}

pub(crate) fn report_bug(panic: &PanicHookInfo) {
    let what = panic.payload_as_str().unwrap_or("no message");
    let place = panic.location().map(|location| format!(" ({location})")).unwrap_or_default();
    tell(format_args!("error: polyc has a bug, which says nothing about your program: {what}{place}\n"));
}
