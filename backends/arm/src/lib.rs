//! The native back end, for ARMv7 and AArch64. It needs no assembler, linker or LLVM.
//!
//! [`generate`] compiles a module. [`stages`] and [`generate_watched`] show the work after each of the [`STEPS`].
//!
//! To read the source, start with `mir` and `steps`. Each module here uses only those above it:
//!
//! | Module | Holds |
//! |---|---|
//! | `mir`, `error` | The machine IR, which both targets share; what can go wrong |
//! | `target` | What the shared code may know of a target: its registers and capabilities |
//! | `liveness`, `webs`, `verify`, `print` | Two analyses, a verifier and a text form for the machine IR |
//! | `buffer`, `isa` | The encoders, and what they write into |
//! | `program` | What the compilation of every function shares |
//! | `vectoriser` | Which loops can run on NEON, and how |
//! | `isel`, `passes` | Instruction selection; register allocation, frames and peepholes |
//! | `output` | Finished functions, as an object file or a listing |
//! | `steps` | The pipeline |
//! | `dump`, `compile` | The ways in |

mod buffer;
mod compile;
mod dump;
mod error;
mod isa;
mod isel;
mod liveness;
mod mir;
mod output;
mod passes;
mod print;
mod program;
mod steps;
mod target;
mod vectoriser;
mod verify;
mod webs;

pub use compile::{generate, generate_watched, stages};
pub use dump::{FunctionDump, Progress, Stage};
pub use error::Error;
pub use print::Line;
pub use steps::{OPTIONAL_STEPS, STEPS, Step};
pub use vectoriser::{LoopReport, explain_vectors, passes_before_vectorising};
