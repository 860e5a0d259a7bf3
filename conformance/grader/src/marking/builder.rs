//! Making a submission ready to test: unpacked, built once in its own copy, then sealed.

use std::fs;
use std::path::{Path, PathBuf};

use polyc_harness::files::{Folder, seal, set_mode};
use polyc_harness::text::{excerpt, shell_words};
use polyc_harness::{
    Bindings, Call, Ending, Isolation, Judgement, Outcome, Placeholder, Step, Template, Verdict,
};

use super::symptoms::{self, misses_a_file};
use super::turns::Turns;
use crate::course::{OVERRIDES_FILE, Overrides};
use crate::exam::Exam;
use crate::journal::Remarks;
use crate::submission::{Landmarks, Submission};

const LARGEST_OVERRIDES_FILE: u64 = 4096;
/// Bytes of a build's output that are kept.
const BUILD_LOG_BYTES: usize = 6000;

pub(super) struct Builder<'a> {
    exam: &'a Exam<'a>,
    landmarks: Landmarks,
}

/// A submission that is ready to be tested.
pub(super) struct Built {
    /// Holds `folder`, and removes it when dropped.
    _area: Folder,
    pub(super) folder: PathBuf,
    pub(super) bindings: Bindings,
    pub(super) overrides: Overrides,
    /// Whether it names files in a `/tmp` that other submissions see too.
    pub(super) shares_tmp: bool,
}

/// All that came of trying to build a submission.
pub(super) struct Attempt {
    pub(super) built: Result<Built, Judgement>,
    pub(super) remarks: Remarks,
    pub(super) ran_out_of_memory: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn new(exam: &'a Exam) -> Self {
        Builder { exam, landmarks: Landmarks::of(exam.course) }
    }

    pub(super) fn build(
        &self,
        submission: &Submission,
        instructors: Option<&Overrides>,
        turns: &Turns,
    ) -> Attempt {
        let mut job = Job { exam: self.exam, remarks: Remarks::default(), ran_out_of_memory: false };
        let built = job.unpack(submission, &self.landmarks).and_then(|mut built| {
            built.overrides = job.students_overrides(&built.folder)?;
            built.overrides.yield_to(instructors.cloned().unwrap_or_default());
            let _turn = built.shares_tmp.then(|| turns.at_tmp());
            job.build(&built)?;
            job.finish(&built.folder)?;
            Ok(built)
        });
        Attempt { built, remarks: job.remarks, ran_out_of_memory: job.ran_out_of_memory }
    }
}

struct Job<'a> {
    exam: &'a Exam<'a>,
    remarks: Remarks,
    ran_out_of_memory: bool,
}

impl<'a> Job<'a> {
    fn unpack(&mut self, submission: &Submission, landmarks: &Landmarks) -> Result<Built, Judgement> {
        let Exam { course, sandbox, deadline, .. } = self.exam;
        deadline.check(Step::Setup)?;
        let area = sandbox.folder().map_err(harness_error)?;
        set_mode(area.path(), 0o711).map_err(harness_error)?;
        let folder = area.path().join("submission");
        let staging = sandbox.folder().map_err(harness_error)?;
        let unpacked = submission.unpack(staging.path(), &folder, course.unpacked_mb, landmarks);
        // An archive that fills the disk is the student's doing, though it fails as the machine's faults do.
        if unpacked.is_err() && sandbox.is_too_heavy(staging.path()) {
            return Err(too_heavy(Step::Unpack));
        }
        self.remarks.notes = unpacked?;
        Ok(Built {
            _area: area,
            bindings: self.exam.bindings.clone().with(Placeholder::Submission, &folder),
            overrides: Overrides::default(),
            shares_tmp: sandbox.isolation() != Isolation::Bubblewrap && symptoms::names_tmp(&folder),
            folder,
        })
    }

    fn build(&mut self, built: &Built) -> Result<(), Judgement> {
        let build = &self.exam.course.build;
        let Some(command) = built.overrides.build.as_ref().or(build.command.as_ref()) else { return Ok(()) };
        let limits = self.exam.affordable(build.limits);
        let (start_in, outcome) = self.run_where_it_works(command, built)?;
        self.ran_out_of_memory = outcome.ending == Ending::OutOfMemory;
        let log = excerpt(&[outcome.stdout, outcome.stderr].concat(), BUILD_LOG_BYTES);
        let mut log = log.replace(&*built.folder.to_string_lossy(), ".");

        let failure = match outcome.ending.status(Step::Build, &limits) {
            Ok(0) => None,
            Ok(status) => Some(build_failed(format!("the build ended with status {status}"))),
            Err(judgement) => Some(Judgement { verdict: Verdict::BuildFailed, ..judgement }),
        };
        if let Some(judgement) = failure {
            self.exam.deadline.check(Step::Build)?;
            if !build.may_fail {
                return Err(judgement.detailed(|failure| {
                    failure.log = log;
                    failure.command = by_hand(command, start_in, &built.bindings);
                }));
            }
            log += &format!("[{judgement}]\n");
        }
        self.remarks.build_log = log;
        Ok(())
    }

    /// Starts the build in each folder that the course allows, until it finds its files.
    fn run_where_it_works(
        &self,
        command: &Template,
        built: &Built,
    ) -> Result<(&'a Path, Outcome), Judgement> {
        let Exam { course, sandbox, .. } = self.exam;
        let limits = self.exam.affordable(course.build.limits);
        let words = command.expand(&built.bindings).map_err(harness_error)?;
        let mut first = None;
        for inner in super::starting_folders(&course.build.start_in) {
            let real = built.folder.join(inner).canonicalize();
            let Some(start_in) = real.ok().filter(|path| path.starts_with(&built.folder) && path.is_dir())
            else {
                continue;
            };
            let call = Call { start_in: &start_in, ..Call::new(&words, &built.folder, &limits) };
            let outcome = sandbox.run(&call).map_err(harness_error)?;
            sandbox.ensure_tool(&call, &outcome).map_err(harness_error)?;
            if !misses_a_file(&outcome) {
                return Ok((inner, outcome));
            }
            first.get_or_insert((inner, outcome));
        }
        first.ok_or_else(|| {
            let wanted = course.build.start_in.first().map_or(Path::new("."), PathBuf::as_path);
            build_failed(format!("the submission has no folder `{}`", wanted.display()))
        })
    }

    fn finish(&mut self, folder: &Path) -> Result<(), Judgement> {
        let unusable = |error| build_failed(format!("it left files that cannot be used: {error}"));
        seal(folder).map_err(unusable)?;
        if self.exam.sandbox.is_too_heavy(folder) {
            return Err(too_heavy(Step::Build));
        }
        if self.exam.course.hide_polyc {
            for copy in symptoms::copies_of_polyc(folder) {
                set_mode(&copy, 0o644).and_then(|()| fs::write(&copy, "")).map_err(unusable)?;
                let name = crate::wording::one_line(
                    copy.strip_prefix(folder).unwrap_or(&copy).as_os_str().as_encoded_bytes(),
                );
                self.remarks.notes.push(format!("{name} is a copy of polyc, and was emptied"));
            }
        }
        Ok(())
    }

    fn students_overrides(&self, folder: &Path) -> Result<Overrides, Judgement> {
        let course = self.exam.course;
        let path = folder.join(OVERRIDES_FILE);
        let is_allowed = course.build.overridable || course.groups.iter().any(|group| group.overridable);
        let Some(metadata) = path.symlink_metadata().ok().filter(|_| is_allowed) else {
            return Ok(Overrides::default());
        };
        if !metadata.is_file() || metadata.len() > LARGEST_OVERRIDES_FILE {
            let rule =
                format!("{OVERRIDES_FILE} must be a plain file of at most {LARGEST_OVERRIDES_FILE} bytes");
            return Err(build_failed(rule));
        }
        let bytes = fs::read(path).map_err(harness_error)?;
        Overrides::of_student(course, Path::new(OVERRIDES_FILE), &bytes).map_err(build_failed)
    }
}

/// The build command, for the submission's folder.
fn by_hand(command: &Template, start_in: &Path, bindings: &Bindings) -> String {
    let upwards: PathBuf =
        start_in.components().filter(|part| part.as_os_str() != ".").map(|_| "..").collect();
    let is_at_top = upwards.as_os_str().is_empty();
    let mut bindings = bindings.clone().by_hand();
    if !is_at_top {
        bindings = bindings.with(Placeholder::Submission, upwards);
    }
    let words = shell_words(command.expand(&bindings).unwrap_or_default());
    let line = if is_at_top { words } else { format!("(cd {} && {words})", shell_words([start_in])) };
    excerpt(line.as_bytes(), 2000)
}

fn too_heavy(step: Step) -> Judgement {
    Judgement::failed(Verdict::BuildFailed, step, "its files take more than a third of the grader's disk")
}

fn build_failed(message: impl std::fmt::Display) -> Judgement {
    Judgement::failed(Verdict::BuildFailed, Step::Build, message)
}

fn harness_error(error: impl std::fmt::Display) -> Judgement {
    Judgement::failed(Verdict::HarnessError, Step::Build, error)
}
