//! Deciding what steps may see, and putting it where they can reach it.

use std::env;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use polyc_harness::files::{Folder, copy_tree, seal, set_mode};
use polyc_harness::text::excerpt;
use polyc_harness::{Bindings, Call, Isolation, Loan, Placeholder, Policy, Sandbox, Step};

use crate::course::Course;
use crate::digest::Digest;

/// Where a package or `cargo install --root` leaves a polyc.
const USUAL_HOMES: [&str; 3] = ["/usr/bin", "/usr/local/bin", "/opt/polyc"];

pub(super) fn policy(course: &Course, polyc: &Path, private: &[&Path]) -> Policy {
    let mut policy = course.policy.clone();
    // A command that names a file outright is meant to see it.
    let named = course.commands().flat_map(|command| command.words()).map(PathBuf::from);
    policy.shared.extend(named.filter(|path| path.is_absolute() && path.is_file()));

    let tests = course.groups.iter().filter_map(|group| group.cases().first()?.0.source.parent());
    let secrets = tests.chain(private.iter().copied());
    policy.hidden.extend(secrets.filter_map(|folder| folder.canonicalize().ok()));

    if course.hide_polyc {
        policy.hidden.push(installation_of(polyc).to_owned());
        policy.hidden.extend(installed_copies().iter().map(|copy| installation_of(copy).to_owned()));
    } else {
        policy.shared.push(installation_of(polyc).to_owned());
    }
    policy
}

/// The grader's own polyc need not be the only one on the machine.
fn installed_copies() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let homes = env::split_paths(&path).chain(USUAL_HOMES.map(PathBuf::from));
    homes.filter_map(|home| home.join("polyc").canonicalize().ok()).filter(|copy| copy.is_file()).collect()
}

/// All that makes up a polyc. In an autograder's zip it is a launcher, with the program in a folder beside it.
fn installation_of(polyc: &Path) -> &Path {
    match polyc.parent() {
        Some(folder) if folder.join("lib/polyc").is_file() => folder,
        _ => polyc,
    }
}

/// polyc, as the steps that may use it will find it.
pub(crate) struct StagedPolyc {
    /// What `{polyc}` stands for.
    pub(super) program: PathBuf,
    pub(crate) loan: Loan,
    /// Its name is random and cannot be listed, which hides it even where there is no bubblewrap.
    _hiding_place: Folder,
}

impl StagedPolyc {
    pub(super) fn new(course: &Course, sandbox: &Sandbox, polyc: &Path) -> Result<StagedPolyc> {
        let hiding_place = sandbox.folder()?;
        set_mode(hiding_place.path(), 0o711)?;
        let mut installation = installation_of(polyc).to_owned();
        let mut program = polyc.to_owned();
        // Without bubblewrap, a separate user may have no way into the folder that holds it.
        if sandbox.isolation() == Isolation::SeparateUser && sandbox.try_tool(polyc.as_ref()).is_err() {
            let copy = hiding_place.path().join("copy");
            program = copy_installation(polyc, &copy)?;
            installation = copy;
        }

        let programs = hiding_place.path().join("bin");
        fs::create_dir(&programs)?;
        set_mode(&programs, 0o755)?;
        symlink(&program, programs.join("polyc"))?;
        if !course.hide_polyc {
            symlink(&program, sandbox.tools().join("polyc"))?;
        }
        Ok(StagedPolyc { program, loan: Loan::new(programs, installation), _hiding_place: hiding_place })
    }
}

/// Copies polyc into the new folder `copy`, and gives the program there.
fn copy_installation(polyc: &Path, copy: &Path) -> Result<PathBuf> {
    let program = copy.join(polyc.file_name().unwrap_or_default());
    fs::create_dir(copy)?;
    if installation_of(polyc) == polyc {
        fs::copy(polyc, &program)?;
    } else {
        copy_tree(installation_of(polyc), copy)?;
    }
    seal(copy)?;
    Ok(program)
}

/// Copies the support folder to where steps can read it, after running its command.
pub(super) fn stage_support(
    course: &Course,
    sandbox: &Sandbox,
    bindings: &Bindings,
) -> Result<Option<Digest>> {
    let Some(support) = &course.support else { return Ok(None) };
    let workshop = sandbox.folder()?;
    let limits = &course.build.limits;
    copy_tree(&support.folder, workshop.path())?;
    if let Some(template) = &support.command {
        let command = template.expand(&bindings.clone().with(Placeholder::Support, workshop.path()))?;
        let outcome = sandbox.run(&Call::new(&command, workshop.path(), limits))?;
        match outcome.ending.status(Step::Setup, limits) {
            Ok(status) => ensure!(
                status == 0,
                "their command ended with status {status}:\n{}",
                excerpt(&outcome.stderr, 2000)
            ),
            Err(judgement) => bail!("their command failed: {judgement}"),
        }
    }
    let staged = sandbox.tools().join("support");
    fs::rename(workshop.path(), &staged)?;
    seal(&staged)?;
    Ok(Some(Digest::of(&(Digest::of_tree(&support.folder)?, &support.command))))
}
