//! `polyc course`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use polyc_grader::{Course, Options, PRESETS};
use polyc_harness::text::{count, shell_words};

use super::grade::{Class, Machine, Stage, released_at, warn};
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
    /// Write each speed test's reference count beside it, so that no later polyc moves the marks
    #[command(after_help = "Example:\n  polyc course pin course.toml")]
    Pin {
        #[command(flatten)]
        file: CourseFile,
        #[command(flatten)]
        machine: Machine,
    },
    /// Write an autograder for a platform, or a kit for students without the hidden tests
    #[command(after_help = "Examples:
  polyc course export gradescope course.toml -o autograder.zip
  polyc course export student course.toml -o kit.zip")]
    Export {
        /// Whom it is for
        recipient: Recipient,
        #[command(flatten)]
        file: CourseFile,
        /// The zip to write; a kit may be a folder [default: autograder.zip, or kit.zip]
        #[arg(short, long, visible_alias = "out", value_name = "PATH")]
        output: Option<PathBuf>,
        /// Put the groups that are due at this stage in the kit, too
        #[arg(long, value_name = "STAGE")]
        release: Option<Stage>,
    },
    /// Write each submission's files into a folder of its own, for a similarity checker
    #[command(
        after_help = "Example:\n  polyc course unpack course.toml submissions.zip --from canvas --out sources"
    )]
    Unpack {
        /// The course file
        #[arg(value_name = "COURSE.toml")]
        course: PathBuf,
        #[command(flatten)]
        class: Class,
        /// The folder to make
        #[arg(short, long, value_name = "DIR")]
        out: PathBuf,
    },
}

#[derive(clap::Args)]
struct CourseFile {
    /// The course file
    #[arg(value_name = "COURSE.toml", default_value = "course.toml")]
    course: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Recipient {
    Gradescope,
    Student,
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
        Action::Pin { file, machine } => {
            let pinned = polyc_grader::pin(&Course::load(&file.course)?, &machine.options()?)?;
            (format!("Pinned {}. Counts that were pinned already are kept.\n", count(pinned, "test")), true)
        }
        Action::Export { recipient: Recipient::Gradescope, file, output, .. } => {
            (export_gradescope(&file.course, output.as_deref().unwrap_or("autograder.zip".as_ref()))?, true)
        }
        Action::Export { recipient: Recipient::Student, file, output, release } => {
            (export_kit(&file.course, *release, output.as_deref().unwrap_or("kit.zip".as_ref()))?, true)
        }
        Action::Unpack { course, class, out } => (unpack(course, class, out)?, true),
    };
    files::print(report)?;
    Ok(if is_good { ExitCode::SUCCESS } else { status::REJECTED.into() })
}

fn export_gradescope(course: &Path, output: &Path) -> Result<String> {
    files::refuse_overwriting(course, output)?;
    let course = Course::load(course)?;
    polyc_grader::export_gradescope(&course, &super::this_executable()?, output)?;
    let mut lines = vec![format!("Wrote {}. Upload it under Configure Autograder.", output.display())];
    lines.extend(polyc_grader::gradescope_advice(&course));
    Ok(lines.join("\n") + "\n")
}

fn export_kit(course: &Path, release: Option<Stage>, output: &Path) -> Result<String> {
    files::refuse_overwriting(course, output)?;
    polyc_grader::export_student_kit(&Course::load(course)?, released_at(release), output)?;
    Ok(format!("Wrote {}, for students. It holds no hidden test and no submission.\n", output.display()))
}

fn unpack(course: &Path, class: &Class, out: &Path) -> Result<String> {
    let mut options = Options::new(super::this_executable()?);
    class.describe_in(&mut options);
    let unpacked = polyc_grader::unpack_class(&Course::load(course)?, &class.submissions, out, &options)?;
    for warning in unpacked.warnings() {
        warn(warning);
    }
    Ok(unpacked.to_string())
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
