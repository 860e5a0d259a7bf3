//! The conformance suite, `polyc test` and the grader, through the built `polyc`.

mod bare_machine;
mod class;
mod conventions;
mod course_files;
mod downloads;
mod kit;
mod known_failures;
mod presets;
mod register;
mod reports;
mod resuming;
mod speed;
mod spreadsheets;
mod stored;
mod submissions;
mod suite;
mod test_command;
mod tricks;
