//! A course or a class, written out for someone else: a platform, the students, or a similarity checker.

mod bundle;
mod gradescope;
mod kit;
mod unpacked;

pub use gradescope::{export_gradescope, gradescope_advice};
pub use kit::export_student_kit;
pub use unpacked::{Unpacked, unpack_class};
