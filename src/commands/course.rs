//! `polyc course`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use polyc_grader::{Course, PRESETS};
use polyc_harness::text::shell_words;

use super::grade::Machine;
use crate::{files, status};

/// Set up, check or export a course for `polyc grade`, or try a submission on it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  polyc course init decaf project3 && polyc course check project3/course.toml"
)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a course file, a starter suite and a sample submission
    #[command(after_help = "Example:\n  polyc course init decaf project3")]
    Init {
        /// The course whose practice to follow
        #[arg(value_parser = PRESETS)]
        preset: String,
        /// Where to write them
        #[arg(default_value = ".")]
        folder: PathBuf,
    },
    /// Prove that the tools exist, and that each test is fair under polyc and its sanitiser
    #[command(after_help = "Example:\n  polyc course check course.toml")]
    Check {
        #[command(flatten)]
        file: CourseFile,
        #[command(flatten)]
        machine: Machine,
    },
    /// Run the visible tests on your own folder, as the grader will
    #[command(after_help = "Example:\n  polyc course try ../project3/course.toml .")]
    Try {
        #[command(flatten)]
        file: CourseFile,
        /// Your folder or archive
        #[arg(default_value = ".")]
        submission: PathBuf,
        #[command(flatten)]
        machine: Machine,
    },
    /// Write an autograder for a platform
    #[command(after_help = "Example:\n  polyc course export gradescope course.toml -o autograder.zip")]
    Export {
        /// The platform
        platform: Platform,
        #[command(flatten)]
        file: CourseFile,
        /// The zip to write
        #[arg(short, long, visible_alias = "out", value_name = "PATH", default_value = "autograder.zip")]
        output: PathBuf,
    },
}

#[derive(clap::Args)]
struct CourseFile {
    /// The course file
    #[arg(value_name = "COURSE.toml", default_value = "course.toml")]
    course: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Platform {
    Gradescope,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (report, is_good) = match &args.action {
        Action::Init { preset, folder } => (init(preset, folder)?, true),
        Action::Check { file, machine } => {
            let findings = polyc_grader::check(&Course::load(&file.course)?, &machine.options()?)?;
            (findings.to_string(), findings.is_sound())
        }
        Action::Try { file, submission, machine } => {
            polyc_grader::practise(&Course::load_visible(&file.course)?, submission, &machine.options()?)?
        }
        Action::Export { platform: Platform::Gradescope, file, output } => {
            files::refuse_overwriting(&file.course, output)?;
            polyc_grader::export_gradescope(
                &Course::load(&file.course)?,
                &super::this_executable()?,
                output,
            )?;
            (format!("Wrote {}. Upload it under Configure Autograder.\n", output.display()), true)
        }
    };
    files::print(report)?;
    Ok(if is_good { ExitCode::SUCCESS } else { status::REJECTED.into() })
}

fn init(preset: &str, folder: &Path) -> Result<String> {
    polyc_grader::init(preset, folder)?;
    let [course, submissions, out] =
        ["course.toml", "submissions", "results"].map(|name| shell_words([folder.join(name)]));
    Ok(format!(
        "Wrote {course}, a starter suite and a sample submission. Next:\n  \
         polyc course check {course}\n  polyc grade {course} {submissions} --out {out}\n"
    ))
}
