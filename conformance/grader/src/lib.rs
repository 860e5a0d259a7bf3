//! Grading a class's compilers, on the engine of `polyc test`. docs/grading.md is the manual.
//!
//! A wrong or lost grade is the worst that can happen here, so three rules hold throughout. Nothing
//! that a submission holds or does can stop the run or touch another's result. A fault of the
//! harness or the machine is never charged to a student. A result is journalled under a digest of
//! all that it depends on, as soon as it is known.
//!
//! | Module | Job |
//! |---|---|
//! | `course`, `options` | The course file, read and validated, and the choices of one run |
//! | `class` | Who is in the class, from a folder or a platform's download, and a roster |
//! | `exam` | A course made ready: its sandbox, and each test's expected result |
//! | `submission`, `marking` | One student's work: unpacked, built, tested and scored |
//! | `grade`, `register`, `regrade` | The whole class, with lateness and adjustments, or one of it again |
//! | `journal`, `digest`, `deadline` | Stopping and resuming |
//! | `results`, `report` | Scores, and every form in which they are written |
//! | `shard`, `merge`, `slurm` | More than one machine |
//! | `preset`, `check`, `export` | Setting a course up, and handing it on |

mod check;
mod class;
mod course;
mod deadline;
mod digest;
mod encoding;
mod exam;
mod export;
mod grade;
mod journal;
mod marking;
mod merge;
mod options;
mod preset;
mod register;
mod regrade;
mod report;
mod results;
mod shard;
mod slurm;
mod submission;
mod wording;

pub use check::{Findings, check};
pub use class::Platform;
pub use course::{Course, Visibility};
pub use exam::pin;
pub use export::{Unpacked, export_gradescope, export_student_kit, gradescope_advice, unpack_class};
pub use grade::{grade, practise};
pub use merge::merge;
pub use options::Options;
pub use preset::{PRESETS, init};
pub use report::Summary;
pub use shard::Shard;
pub use slurm::{SlurmJobs, submit_to_slurm};
