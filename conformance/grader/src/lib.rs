//! Grading a class's compilers, on the engine of `polyc test`. docs/grading.md is the manual.
//!
//! A wrong or lost grade is the worst that can happen here, so three rules hold throughout. Nothing
//! that a submission holds or does can stop the run or touch another's result. A fault of the
//! harness or the machine is never charged to a student. A result is journalled under a digest of
//! all that it depends on, as soon as it is known.
//!
//! | Module | Job |
//! |---|---|
//! | `course` | The course file, read and validated |
//! | `exam` | A course made ready: its sandbox, and each test's expected result |
//! | `submission`, `builder`, `marker`, `handed_in` | One student's work: unpacked, built and tested |
//! | `grade`, `journal`, `digest`, `deadline` | The whole class, resumably |
//! | `results`, `report` | Scores, and every form in which they are written |
//! | `shard`, `slurm` | More than one machine |
//! | `preset`, `check`, `gradescope` | Setting a course up |

mod builder;
mod check;
mod course;
mod deadline;
mod digest;
mod exam;
mod grade;
mod gradescope;
mod handed_in;
mod journal;
mod marker;
mod preset;
mod report;
mod results;
mod shard;
mod slurm;
mod submission;

pub use check::{Findings, check};
pub use course::{Course, Visibility};
pub use grade::{Options, grade, practise};
pub use gradescope::export_gradescope;
pub use preset::{PRESETS, init};
pub use report::Summary;
pub use shard::{Shard, merge};
pub use slurm::{SlurmJobs, submit_to_slurm};
