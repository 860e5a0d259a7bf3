//! A course file, read and found sound. After this, nothing has to doubt it.

mod file;
mod group;
mod late;
mod mistake;
mod overrides;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use polyc_harness::{Limits, Placeholder, Policy, Template};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use file::{BuildTable, CourseFile, Folders, Positive};
pub(crate) use file::{HandedIn, Speed};
pub(crate) use group::{Group, Work};
pub(crate) use late::{Arrival, LateRule, Penalty};
use mistake::Mistake;
pub(crate) use overrides::{OVERRIDES_FILE, Overrides};

/// The version of the course file's format. Keys may be added without changing it.
const VERSION: u32 = 1;
const USUAL_LIMITS: Limits = Limits {
    seconds: 10.0,
    cpu_seconds: 30.0,
    memory_mb: 512,
    output_kb: 1024,
    file_mb: 256,
    processes: 128,
};
const USUAL_UNPACKED_MB: u64 = 1024;

/// When students may see a group's tests. The order is that in which they are released.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Visibility {
    /// At once.
    #[default]
    Visible,
    /// Once the work is due.
    AfterDueDate,
    /// Once grades are published.
    AfterPublished,
    /// Never.
    Hidden,
}

/// One assignment: how submissions are built, and the groups of tests that they face.
pub struct Course {
    pub(crate) name: String,
    /// The course file, by its absolute path.
    pub(crate) file: PathBuf,
    /// Programs that submissions' own scripts may rely on.
    pub(crate) tools: Vec<String>,
    /// Programs that students were told not to rely on.
    pub(crate) unavailable: Vec<String>,
    /// The assignment's title in Canvas's gradebook, if it is not the course's name.
    pub(crate) gradebook_column: Option<String>,
    pub(crate) late: Option<LateRule>,
    pub(crate) unpacked_mb: u64,
    pub(crate) build: Build,
    pub(crate) support: Option<Support>,
    pub(crate) policy: Policy,
    pub(crate) hide_polyc: bool,
    /// The staff's own submissions, which may use polyc though it is hidden. They are known by
    /// their paths, which no student can choose.
    pub(crate) borrowers: Vec<PathBuf>,
    pub(crate) groups: Vec<Group>,
    /// The instructor's overrides, by submission.
    pub(crate) overrides: BTreeMap<String, Overrides>,
}

/// What is serialised is part of the journal's keys, so a key that a course does not use is left out.
#[derive(Serialize)]
pub(crate) struct Build {
    pub(crate) command: Option<Template>,
    pub(crate) overridable: bool,
    pub(crate) limits: Limits,
    /// Whether the tests are run even if it fails.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) may_fail: bool,
    /// The folders in which it may start, likeliest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) start_in: Vec<PathBuf>,
}

/// Files of the course's own that every step may read, such as a library to link with.
pub(crate) struct Support {
    pub(crate) folder: PathBuf,
    /// Run once, in a copy of the folder.
    pub(crate) command: Option<Template>,
}

impl Course {
    /// Reads a course file. A mistake in it is reported with its line.
    pub fn load(path: &Path) -> Result<Course> {
        Course::load_up_to(path, Visibility::Hidden)
    }

    /// Reads a course file but for its groups that are not visible, whose tests a student does not have.
    pub fn load_visible(path: &Path) -> Result<Course> {
        Course::load_up_to(path, Visibility::Visible)
    }

    fn load_up_to(path: &Path, most: Visibility) -> Result<Course> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let absolute = std::path::absolute(path)?;
        mistake::read(path, &bytes, |file| Course::validate(file, absolute, most))
    }

    pub(crate) fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(&self.file)
    }

    fn validate(file: CourseFile, path: PathBuf, most: Visibility) -> Result<Course, Mistake> {
        if let Some(version) = file.version.as_ref().filter(|version| *version.get_ref() != VERSION) {
            return Err(Mistake::at(version, format!("this polyc reads course files of version {VERSION}")));
        }
        let folder = path.with_file_name("");
        let limits = file.limits.over(USUAL_LIMITS);
        let support = file
            .support
            .map(|table| Ok(Support { folder: locate(&folder, &table.folder)?, command: table.command }));
        let policy = Policy {
            isolation: file.sandbox.isolation,
            shared: file.sandbox.share.iter().map(|path| locate(&folder, path)).collect::<Result<_, _>>()?,
            hidden: Vec::new(),
            environment: file.sandbox.environment.into_iter().collect(),
        };
        let names: Vec<String> =
            file.group.iter().map(|table| table.get_ref().name.get_ref().clone()).collect();
        let mut course = Course {
            name: file.name,
            file: path,
            tools: file.tools,
            unavailable: file.unavailable,
            gradebook_column: file.gradebook_column,
            late: file.late.map(LateRule::validate).transpose()?,
            unpacked_mb: file.unpacked_mb.map_or(USUAL_UNPACKED_MB, Positive::whole),
            build: Build::validate(file.build, limits)?,
            support: support.transpose()?,
            policy,
            hide_polyc: file.sandbox.hide_polyc,
            // A kit or an autograder has the course file without the submissions that it names.
            borrowers: file
                .sandbox
                .lend_polyc_to
                .iter()
                .flat_map(|path| folder.join(path).canonicalize())
                .collect(),
            groups: Group::validate_all(file.group, &folder, limits, most)?,
            overrides: BTreeMap::new(),
        };
        for (id, overrides) in file.r#override {
            if let Some(unknown) = overrides.get_ref().group_names().find(|group| !names.contains(group)) {
                return Err(Mistake::at(&overrides, format!("there is no group called `{unknown}`")));
            }
            overrides.get_ref().check(&course.groups).map_err(|message| Mistake::at(&overrides, message))?;
            course.overrides.insert(id, overrides.into_inner());
        }
        Ok(course)
    }

    /// Every command that the course file spells.
    pub(crate) fn commands(&self) -> impl Iterator<Item = &Template> {
        let steps = self.groups.iter().flat_map(|group| group.recipe.steps().map(|(_, command)| command));
        let overrides = self.overrides.values().flat_map(Overrides::commands);
        steps.chain(&self.build.command).chain(overrides)
    }
}

impl Build {
    fn validate(table: Option<BuildTable>, step: Limits) -> Result<Build, Mistake> {
        let seconds = (12.0 * step.seconds).clamp(30.0, 600.0).max(step.seconds);
        let usual =
            Limits { memory_mb: step.memory_mb.max(2048), output_kb: 16 << 10, ..Limits::generous(seconds) };
        let Some(table) = table else {
            return Ok(Build {
                command: None,
                overridable: false,
                limits: usual,
                may_fail: false,
                start_in: Vec::new(),
            });
        };
        Build::check_placeholders(table.command.get_ref())
            .map_err(|message| Mistake::at(&table.command, message))?;
        Ok(Build {
            command: Some(table.command.into_inner()),
            overridable: table.overridable,
            limits: table.limits.over(usual),
            may_fail: table.required == Some(false),
            start_in: starting_folders(table.start_in.as_ref())?,
        })
    }

    fn check_placeholders(command: &Template) -> Result<(), String> {
        use Placeholder::{Flags, Lang, Name, Product, Source, Work};
        match [Source, Name, Lang, Flags, Work, Product]
            .into_iter()
            .find(|&placeholder| command.mentions(placeholder))
        {
            Some(placeholder) => {
                Err(format!("{{{placeholder}}} belongs to a test, and means nothing in a build"))
            }
            None => Ok(()),
        }
    }
}

fn starting_folders(written: Option<&Spanned<Folders>>) -> Result<Vec<PathBuf>, Mistake> {
    let Some(written) = written else { return Ok(Vec::new()) };
    let folders = match written.get_ref() {
        Folders::One(folder) => vec![folder.clone()],
        Folders::Many(folders) => folders.clone(),
    };
    if !folders.iter().all(|folder| is_within(folder)) {
        return Err(Mistake::at(written, "`start_in` names folders within the submission"));
    }
    Ok(folders)
}

fn is_within(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

/// A path from the course file, which must exist.
fn locate(folder: &Path, path: &Spanned<PathBuf>) -> Result<PathBuf, Mistake> {
    let joined = folder.join(path.get_ref());
    joined
        .canonicalize()
        .map_err(|error| Mistake::at(path, format!("cannot find {}: {error}", joined.display())))
}
