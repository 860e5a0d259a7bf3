//! Making a submission ready to test: unpacked, built once in its own copy, then sealed.

use std::fs;
use std::path::{Path, PathBuf};

use polyc_harness::files::{Folder, seal, set_mode};
use polyc_harness::text::{excerpt, shell_words};
use polyc_harness::{Bindings, Call, Judgement, Placeholder, Step, Template, Verdict};

use crate::course::{Overrides, Work};
use crate::deadline::Deadline;
use crate::exam::Exam;
use crate::submission::{Landmarks, Submission};

/// The file in which a submission overrides the course's commands.
const OVERRIDES_FILE: &str = "polyc.toml";
const LARGEST_OVERRIDES_FILE: u64 = 4096;
/// Bytes of a failed build's output that are kept.
const BUILD_LOG_BYTES: usize = 6000;

pub(crate) struct Builder<'a> {
    exam: &'a Exam<'a>,
    deadline: Deadline,
    landmarks: Landmarks,
}

/// A submission that is ready to be tested.
pub(crate) struct Built {
    /// Holds `folder`, and removes it when dropped.
    _area: Folder,
    pub(crate) folder: PathBuf,
    pub(crate) bindings: Bindings,
    pub(crate) overrides: Overrides,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(exam: &'a Exam, deadline: Deadline) -> Self {
        let handed_in = exam.course.groups.iter().filter_map(|group| match &group.work {
            Work::HandedIn(handed_in) => Some(handed_in.folder.as_path()),
            _ => None,
        });
        let landmarks = Landmarks::of(exam.course.commands(), handed_in.chain([Path::new(OVERRIDES_FILE)]));
        Builder { exam, deadline, landmarks }
    }

    pub(crate) fn build(&self, submission: &Submission) -> Result<Built, Judgement> {
        let course = self.exam.course;
        let area = self.exam.sandbox.folder().map_err(harness_error)?;
        set_mode(area.path(), 0o711).map_err(harness_error)?;
        let folder = area.path().join("submission");
        submission.unpack(&area.path().join("unpacked"), &folder, course.unpacked_mb, &self.landmarks)?;

        let mut overrides = self.students_overrides(&folder)?;
        if let Some(instructors) = course.overrides.get(&submission.id).cloned() {
            overrides.build = instructors.build.or(overrides.build);
            overrides.compile.extend(instructors.compile);
        }
        let bindings = self.exam.bindings.clone().with(Placeholder::Submission, &folder);
        if let Some(command) = overrides.build.as_ref().or(course.build.command.as_ref()) {
            self.run_build(command, &folder, &bindings).map_err(|judgement| {
                let by_hand = command.expand(&bindings.clone().by_hand()).unwrap_or_default();
                judgement.detailed(|failure| failure.command = excerpt(shell_words(by_hand).as_bytes(), 2000))
            })?;
        }
        let unusable = |error| {
            Judgement::failed(
                Verdict::BuildFailed,
                Step::Build,
                format!("it left files that cannot be used: {error}"),
            )
        };
        seal(&folder).map_err(unusable)?;
        Ok(Built { _area: area, folder, bindings, overrides })
    }

    fn run_build(&self, command: &Template, folder: &Path, bindings: &Bindings) -> Result<(), Judgement> {
        let limits = self.deadline.cut(self.exam.course.build.limits, Step::Build)?;
        let command = command.expand(bindings).map_err(harness_error)?;
        let call = Call::new(&command, folder, &limits);
        let outcome = self.exam.sandbox.run(&call).map_err(harness_error)?;
        self.exam.sandbox.ensure_tool(&call, &outcome).map_err(harness_error)?;
        let judgement = match outcome.ending.status(Step::Build, &limits) {
            Ok(0) => return Ok(()),
            Ok(status) => Judgement::failed(
                Verdict::BuildFailed,
                Step::Build,
                format!("the build ended with status {status}"),
            ),
            Err(judgement) => Judgement { verdict: Verdict::BuildFailed, ..judgement },
        };
        let log = excerpt(&[outcome.stdout, outcome.stderr].concat(), BUILD_LOG_BYTES);
        Err(judgement.detailed(|failure| failure.log = log.replace(&*folder.to_string_lossy(), ".")))
    }

    fn students_overrides(&self, folder: &Path) -> Result<Overrides, Judgement> {
        let course = self.exam.course;
        let path = folder.join(OVERRIDES_FILE);
        let is_allowed = course.build.overridable || course.groups.iter().any(|group| group.overridable);
        let Some(metadata) = path.symlink_metadata().ok().filter(|_| is_allowed) else {
            return Ok(Overrides::default());
        };
        let faulty = |error| Judgement::failed(Verdict::BuildFailed, Step::Build, error);
        if !metadata.is_file() || metadata.len() > LARGEST_OVERRIDES_FILE {
            return Err(faulty(anyhow::anyhow!(
                "{OVERRIDES_FILE} must be a plain file of at most {LARGEST_OVERRIDES_FILE} bytes"
            )));
        }
        let bytes = fs::read(path).map_err(harness_error)?;
        let mut overrides = course.student_overrides(Path::new(OVERRIDES_FILE), &bytes).map_err(faulty)?;
        // Under `env`, a program that does not exist is the command's failure, and not the machine's.
        for command in overrides.compile.values_mut().chain(&mut overrides.build) {
            *command = [&["env".to_owned(), "--".to_owned()], command.words()]
                .concat()
                .try_into()
                .map_err(faulty)?;
        }
        Ok(overrides)
    }
}

fn harness_error(error: impl std::fmt::Display) -> Judgement {
    Judgement::failed(Verdict::HarnessError, Step::Build, error)
}
