//! The choices that a run is given, beside its course.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use polyc_harness::Isolation;

use crate::class::{Platform, Sources};
use crate::course::Visibility;
use crate::shard::Shard;

/// How a course is graded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// polyc's executable, which supplies expected results.
    pub polyc: PathBuf,
    /// Tests to run at once. By default, one for each processor.
    pub jobs: Option<NonZeroUsize>,
    /// The part of the class to grade.
    pub shard: Option<Shard>,
    /// Whether the path given is one submission, not a folder of them.
    pub single: bool,
    /// How long the whole run may take.
    pub deadline: Option<Duration>,
    /// The isolation to insist on, whatever the course file says.
    pub isolation: Option<Isolation>,
    /// The last groups that students' feedback may show.
    pub released: Visibility,
    /// The learning platform whose download the submissions are.
    pub from: Option<Platform>,
    /// A spreadsheet that lists the class.
    pub roster: Option<PathBuf>,
    /// A spreadsheet of points to add, and the reasons.
    pub adjust: Option<PathBuf>,
    /// The one student to grade. With `single`, whose submission it is.
    pub student: Option<String>,
    /// The memory that this machine can give a step, if that may be less than the course allows.
    pub memory_mb: Option<u64>,
    /// Is told of weak isolation before any submission runs, which the summary can only say afterwards.
    pub forewarn: Option<fn(&str)>,
}

impl Options {
    /// The whole class, on every processor.
    pub fn new(polyc: PathBuf) -> Options {
        Options {
            polyc,
            jobs: None,
            shard: None,
            single: false,
            deadline: None,
            isolation: None,
            released: Visibility::Visible,
            from: None,
            roster: None,
            adjust: None,
            student: None,
            memory_mb: None,
            forewarn: None,
        }
    }

    pub(crate) fn sources(&self) -> Sources<'_> {
        Sources { platform: self.from, roster: self.roster.as_deref() }
    }
}
