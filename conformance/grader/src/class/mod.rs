//! Who is in the class, and what each handed in.
//!
//! Nobody may be dropped or counted twice in silence. So whatever is not understood here either
//! stops the run before it starts, or becomes a warning that names the file or the student.

mod adjustments;
mod canvas;
mod folder;
mod gradescope;
mod moodle;
mod roster;
mod sheet;

use std::collections::HashMap;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use polyc_harness::Judgement;
use polyc_harness::files::Folder;
use serde::{Deserialize, Serialize};

use crate::course::{Arrival, Course};
use crate::submission::Submission;
use crate::submission::archive::{self, Budget};
use crate::wording::{list_with_verb, one_line};
pub(crate) use adjustments::{Adjustment, Adjustments};
use roster::Roster;
pub(crate) use roster::Worksheet;

/// A download may hold as much as this many submissions of the largest size.
const FULLEST_DOWNLOAD: u32 = 64;
/// An id is part of some files' names, which hold at most 255 bytes.
const LONGEST_ID: usize = 240;

/// A learning platform whose download of a class's submissions polyc can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Platform {
    /// Canvas: Download Submissions.
    Canvas,
    /// Moodle: Download all submissions.
    Moodle,
    /// Gradescope: Export Submissions.
    Gradescope,
}

/// Where the class's list comes from, beside the submissions themselves.
pub(crate) struct Sources<'a> {
    pub(crate) platform: Option<Platform>,
    pub(crate) roster: Option<&'a Path>,
}

#[derive(Default)]
pub(crate) struct Class {
    /// In order of their first members' ids.
    pub(crate) teams: Vec<Team>,
    /// The file to fill in for the platform, if it takes one.
    pub(crate) worksheet: Option<Worksheet>,
    pub(crate) warnings: Vec<String>,
    /// Holds a download that came zipped.
    _unpacked: Option<Folder>,
}

/// One student, or partners who handed in one submission. It is graded once.
pub(crate) struct Team {
    /// At least one.
    pub(crate) members: Vec<Student>,
    pub(crate) submission: Option<Submission>,
}

#[derive(Clone, Default)]
pub(crate) struct Student {
    pub(crate) id: String,
    /// Empty if it is not known.
    pub(crate) name: String,
    pub(crate) arrival: Arrival,
}

/// A name in the folder of submissions.
struct Item {
    name: String,
    path: PathBuf,
}

impl Class {
    /// Reads a folder or an archive of submissions, leaving out the results folder `out` should it lie within.
    pub(crate) fn read(course: &Course, submissions: &Path, out: &Path, sources: &Sources) -> Result<Class> {
        let mut class = Class::default();
        let roster = sources.roster.map(|path| Roster::read(path, sources.platform, course)).transpose()?;
        let items = class.open(course, submissions, out, sources.platform)?;
        match sources.platform {
            None => folder::read(&mut class, items)?,
            Some(Platform::Canvas) => canvas::read(&mut class, items),
            Some(Platform::Moodle) => moodle::read(&mut class, items, roster.as_ref())?,
            Some(Platform::Gradescope) => gradescope::read(&mut class, items)?,
        }
        ensure!(!class.teams.is_empty(), "{} holds no folder or archive to grade", submissions.display());

        let roster = roster.unwrap_or_else(|| Roster::blank(sources.platform, course));
        roster.enrol(&mut class)?;
        for team in &mut class.teams {
            team.members.sort_by(|a, b| a.id.cmp(&b.id));
        }
        class.teams.sort_by(|a, b| a.id().cmp(b.id()));
        class.students().try_for_each(|student| check_id(&student.id))?;
        if let Some([id, _]) = class.ids().array_windows().find(|[a, b]| a == b) {
            bail!("`{id}` has two submissions in {}: remove one", submissions.display());
        }
        Ok(class)
    }

    /// A class of one, who is named after the folder or archive unless an `id` is given.
    pub(crate) fn single(path: &Path, id: Option<&str>) -> Result<Class> {
        let path = path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?;
        let item = Item::at(path);
        let own_id = folder::id_of(&item)
            .with_context(|| format!("{} is neither a folder nor an archive", item.path.display()))?;
        let id = id.map_or(own_id, |id| one_line(id.as_bytes()));
        check_id(&id)?;
        let mut class = Class::default();
        class.add(Student { id, ..Student::default() }, Some(Submission::Whole(item.path)));
        Ok(class)
    }

    pub(crate) fn students(&self) -> impl Iterator<Item = &Student> {
        self.teams.iter().flat_map(|team| &team.members)
    }

    /// Everyone's, in order.
    pub(crate) fn ids(&self) -> Vec<&str> {
        let mut ids: Vec<&str> = self.students().map(|student| &*student.id).collect();
        ids.sort_unstable();
        ids
    }

    fn add(&mut self, student: Student, submission: Option<Submission>) {
        self.teams.push(Team { members: vec![student], submission });
    }

    fn warn_of_strays(&mut self, names: &[String], reason: &str) {
        if !names.is_empty() {
            self.warnings.push(format!("{} not graded: {reason}", list_with_verb(names, "was", "were")));
        }
    }

    /// Lists the submissions, first unzipping them and going into a folder that merely wraps them.
    fn open(
        &mut self,
        course: &Course,
        submissions: &Path,
        out: &Path,
        platform: Option<Platform>,
    ) -> Result<Vec<Item>> {
        let mut folder = submissions.to_owned();
        if submissions.is_file() {
            let unpacked = Folder::new_in(&std::env::temp_dir(), "polyc-class-")?;
            let mut budget = Budget::of_mb(course.unpacked_mb).times(FULLEST_DOWNLOAD);
            archive::unpack(submissions, unpacked.path(), &mut budget).map_err(|trouble| {
                let reason = Judgement::from(trouble).failure.map(|failure| failure.message);
                anyhow!("cannot unpack {}: {}", submissions.display(), reason.unwrap_or_default())
            })?;
            folder = unpacked.path().to_owned();
            self._unpacked = Some(unpacked);
        }
        let unreadable = || format!("cannot list the submissions in {}", submissions.display());
        let mut items = list(&folder, out).with_context(unreadable)?;
        while Platform::of(&items).is_none()
            && let [only] = &items[..]
            && only.path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
        {
            let inner = list(&only.path, out).unwrap_or_default();
            if platform.is_none() && Platform::of(&inner).is_none() {
                break;
            }
            items = inner;
        }

        match (platform, Platform::of(&items)) {
            (None, Some(likely)) => self.warnings.push(format!(
                "{} looks like a download from {}. Without `--from {likely}`, every entry is taken for a \
                 student, so some may be graded twice and others not at all",
                submissions.display(),
                likely.title()
            )),
            (Some(given), likely) if !items.iter().any(|item| given.owns(item)) => bail!(
                "{} does not look like a download from {}{}",
                submissions.display(),
                given.title(),
                likely.map_or(String::new(), |likely| format!("; try `--from {likely}`"))
            ),
            _ => {}
        }
        Ok(items)
    }
}

impl Team {
    /// The id of its first member, under which its results are journalled.
    pub(crate) fn id(&self) -> &str {
        &self.members[0].id
    }
}

impl Platform {
    /// The platform whose names most of these have.
    fn of(items: &[Item]) -> Option<Platform> {
        let has_most =
            |platform: &Platform| 2 * items.iter().filter(|item| platform.owns(item)).count() > items.len();
        let has_metadata = items.iter().any(|item| Platform::Gradescope.owns(item));
        has_metadata
            .then_some(Platform::Gradescope)
            .or_else(|| [Platform::Moodle, Platform::Canvas].into_iter().find(has_most))
    }

    fn owns(self, item: &Item) -> bool {
        match self {
            Platform::Canvas => canvas::owns(item),
            Platform::Moodle => moodle::owns(item),
            Platform::Gradescope => item.name == gradescope::METADATA_FILE,
        }
    }

    fn title(self) -> &'static str {
        match self {
            Platform::Canvas => "Canvas",
            Platform::Moodle => "Moodle",
            Platform::Gradescope => "Gradescope",
        }
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Item {
    fn at(path: PathBuf) -> Item {
        Item { name: one_line(path.file_name().unwrap_or_default().as_encoded_bytes()), path }
    }
}

/// What a folder holds, in order of name, but for litter and the results folder `out`.
fn list(folder: &Path, out: &Path) -> std::io::Result<Vec<Item>> {
    let out = out.canonicalize().ok();
    let mut items = Vec::new();
    for entry in fs::read_dir(folder)? {
        let item = Item::at(entry?.path());
        let real = item.path.canonicalize().ok();
        let holds_results = out.as_ref().zip(real).is_some_and(|(out, path)| out.starts_with(path));
        if !(item.name.starts_with('.') || item.name == "__MACOSX" || holds_results) {
            items.push(item);
        }
    }
    items.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(items)
}

fn check_id(id: &str) -> Result<()> {
    let fits = !id.is_empty() && !id.contains('/') && id.len() <= LONGEST_ID;
    ensure!(fits, "`{id}` cannot be a student's id: it must be short, and hold no slash");
    Ok(())
}

/// Finds ids that have been through a spreadsheet, which drops leading zeros, or been typed in another case.
pub(crate) struct IdIndex<'a>(HashMap<String, Vec<&'a str>>);

impl<'a> IdIndex<'a> {
    pub(crate) fn of(ids: impl IntoIterator<Item = &'a str>) -> Self {
        let mut index: HashMap<String, Vec<&str>> = HashMap::new();
        for id in ids {
            index.entry(IdIndex::key(id)).or_default().push(id);
        }
        IdIndex(index)
    }

    /// The id itself if it is there, or else the only one that is like it.
    pub(crate) fn find(&self, written: &str) -> Option<&'a str> {
        match &self.0.get(&IdIndex::key(written))?[..] {
            [only] => Some(only),
            alike => alike.iter().copied().find(|id| *id == written),
        }
    }

    fn key(id: &str) -> String {
        if id.bytes().all(|byte| byte.is_ascii_digit()) {
            id.trim_start_matches('0').to_owned()
        } else {
            id.to_lowercase()
        }
    }
}
