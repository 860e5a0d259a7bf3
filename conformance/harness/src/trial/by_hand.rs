//! The shell command that repeats a failure.
//!
//! It must fail as the graded run did, so it makes a work folder too, starts in the same place and
//! passes the same words. Even the folder's path is as long: a compiler that overruns a buffer with
//! a file's name crashes at one length and not at another.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Attempt;
use super::workplace::bind;
use crate::text::shell_words;
use crate::{Bindings, Placeholder, Step, Template};

/// Marks the name of a shell variable within a word. No word of a command can hold this character.
const VARIABLE: char = '\0';

/// A course's files as a student has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Kit {
    /// The course's folder on the machine that runs the trial.
    pub folder: PathBuf,
    /// Whether the reader has it at that same path. Otherwise it is `$KIT`, or two folders above the submission.
    pub is_local: bool,
    /// The support folder.
    pub support: Option<PathBuf>,
    /// The command that builds it.
    pub support_command: Option<Template>,
    /// The variables that the course adds to the environment.
    pub environment: Vec<(String, String)>,
}

/// The steps up to `last` as one command, to be run in the submission's folder if there is one.
pub(super) fn command(attempt: &Attempt, last: Step) -> Result<String> {
    let trial = attempt.trial;
    let position = trial.recipe.steps().position(|(step, _)| step == last).unwrap_or(0);
    let steps: Vec<(Step, &Template)> = trial.recipe.steps().take(position + 1).collect();
    let is_students = trial.bindings.path(Placeholder::Submission).is_some();
    if trial.recipe.rules.polyc_promises && !is_students {
        return for_polyc(attempt, &steps);
    }

    let work = PathBuf::from(variable("work"));
    let source = work.join(&attempt.place.file_name);
    let mut outer = trial.bindings.clone();
    if is_students {
        outer = outer.by_hand().with(Placeholder::Submission, variable("submission"));
    }
    let bindings = bind(trial, outer.with(Placeholder::Support, work.join("support")), &work, &source)?;

    let mut preparation = vec![make_work_folder(attempt.place.folder())];
    preparation.push(words([
        OsStr::new("cp"),
        original(attempt, &trial.case.source).as_os_str(),
        source.as_os_str(),
    ]));
    let mut input = PathBuf::from("/dev/null");
    if last == Step::Run && !trial.expected.input.is_empty() {
        input = work.join(".input");
        let original = original(attempt, &trial.case.source.with_extension("in"));
        preparation.push(words([OsStr::new("cp"), original.as_os_str(), input.as_os_str()]));
    }
    if steps.iter().any(|(_, template)| template.mentions(Placeholder::Support)) {
        preparation.extend(build_support(attempt, &bindings)?);
    }

    let mut run = enter(attempt, &steps);
    for &(step, template) in &steps {
        let command = words(template.expand(&bindings)?);
        run.push(match bindings.path(Placeholder::Product) {
            Some(product) if step == Step::Compile && step != last => collecting(attempt, &command, product),
            _ if step == Step::Run => format!("{command} < {}", words([&input])),
            _ => command,
        });
    }
    // The subshell leaves the reader's own shell where it was, with `$work` set for a look inside.
    Ok(format!("{} && ({})", preparation.join(" && "), run.join(" && ")))
}

/// polyc does not care where a file lies, so its commands can be plain.
fn for_polyc(attempt: &Attempt, steps: &[(Step, &Template)]) -> Result<String> {
    let trial = attempt.trial;
    let bindings = bind(trial, trial.bindings.clone(), Path::new("."), &trial.case.source)?;
    let mut commands = Vec::new();
    for &(step, template) in steps {
        let mut command = words(template.expand(&bindings)?);
        if step == Step::Run && trial.expected.input.is_empty() {
            command += " < /dev/null";
        } else if step == Step::Run {
            command += &format!(" < {}", words([trial.case.source.with_extension("in")]));
        }
        commands.push(command);
    }
    Ok(commands.join(" && "))
}

fn make_work_folder(like: &Path) -> String {
    const START: &str = "/tmp/polyc-by-hand-";
    const LEAST_RANDOM_LETTERS: usize = 3;
    let length = like.as_os_str().len();
    let letters = length.saturating_sub(START.len()).max(LEAST_RANDOM_LETTERS);
    format!("work=$(mktemp -d {START}{})", "X".repeat(letters))
}

/// Where the reader finds one of the test's or the course's files.
fn original(attempt: &Attempt, path: &Path) -> PathBuf {
    // A test that the student handed in lies within the submission.
    if let Some(submission) = attempt.trial.bindings.path(Placeholder::Submission)
        && let Ok(inner) = path.strip_prefix(submission)
    {
        return Path::new(".").join(inner);
    }
    match attempt.circumstances.kit {
        Some(kit) if !kit.is_local => Path::new(&variable("{KIT:-../..}")).join(relative(path, &kit.folder)),
        _ => path.to_owned(),
    }
}

/// The way from `folder` to `path`, both of them absolute.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let mut upwards = PathBuf::new();
    for ancestor in folder.ancestors() {
        if let Ok(downwards) = path.strip_prefix(ancestor) {
            return upwards.join(downwards);
        }
        upwards.push("..");
    }
    path.to_owned()
}

fn build_support(attempt: &Attempt, bindings: &Bindings) -> Result<Vec<String>> {
    let Some(Kit { support: Some(folder), support_command, .. }) = attempt.circumstances.kit else {
        return Ok(Vec::new());
    };
    let copy = words(bindings.path(Placeholder::Support));
    let mut commands = vec![format!("cp -R {} {copy}", words([original(attempt, folder)]))];
    if let Some(command) = support_command {
        commands.push(format!("(cd {copy} && {})", words(command.expand(bindings)?)));
    }
    Ok(commands)
}

/// The commands that give the steps their surroundings.
fn enter(attempt: &Attempt, steps: &[(Step, &Template)]) -> Vec<String> {
    let mut commands = Vec::new();
    if steps.iter().any(|(_, template)| template.mentions(Placeholder::Submission)) {
        commands.push("submission=$PWD".to_owned());
    }
    for (name, value) in attempt.circumstances.kit.iter().flat_map(|kit| &kit.environment) {
        commands.push(words(["export".to_owned(), format!("{name}={value}")]));
    }
    // The student's own folder stands in for the copy of it.
    if !attempt.trial.copy_submission {
        commands.push("cd \"$work\"".to_owned());
    } else if let Some(inner) = &attempt.conventions.start_in {
        commands.push(words([Path::new("cd"), &Path::new(".").join(inner)]));
    }
    commands
}

/// The compile command, with its product found as the harness finds it. The compiler's status is
/// dropped, since the graded run went on whatever it was.
fn collecting(attempt: &Attempt, compile: &str, product: &Path) -> String {
    let beside_source = words([product]);
    let printed = "\"$work\"/.stdout";
    let mut places = format!("test -e {beside_source}");
    let mut compile = format!("{compile} > {printed}");
    if attempt.trial.copy_submission {
        let here = words([Path::new(".").join(product.file_name().unwrap_or_default())]);
        compile = format!("rm -f {here}; {compile}");
        places += &format!(" || cp {here} {beside_source} 2> /dev/null");
    }
    format!("{{ {compile}; {places} || mv {printed} {beside_source}; }}")
}

fn variable(name: &str) -> String {
    format!("{VARIABLE}{name}{VARIABLE}")
}

/// Quotes the words for a shell, all but the variables in them.
fn words(words: impl IntoIterator<Item: AsRef<OsStr>>) -> String {
    let mut quoted_words = Vec::new();
    for word in words {
        let word = word.as_ref().to_string_lossy();
        let mut quoted = String::new();
        // Text and variables alternate, starting with text.
        for (index, piece) in word.split(VARIABLE).enumerate() {
            if index % 2 == 1 {
                quoted += &format!("\"${piece}\"");
            } else if !piece.is_empty() || word.is_empty() {
                quoted += &shell_words([piece]);
            }
        }
        quoted_words.push(quoted);
    }
    quoted_words.join(" ")
}
