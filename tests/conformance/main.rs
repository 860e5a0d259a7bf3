//! The conformance suite, `polyc test` and the grader, through the built `polyc`.

mod class;
mod course_files;
mod known_failures;
mod presets;
mod reports;
mod resuming;
mod submissions;
mod suite;
mod test_command;
