//! Splitting a class between machines, and putting the results together again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::course::Visibility;
use crate::digest::Digest;
use crate::report::{self, Summary};
use crate::results::Results;

/// One of N parts of a class, written `I/N`. With the ids in order, it takes every Nth from the Ith.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    const WHOLE: Shard = Shard { index: 1, count: 1 };

    /// Whether the submission at this position, from 0, is this shard's.
    pub(crate) fn holds(self, position: usize) -> bool {
        position % self.count == self.index - 1
    }
}

/// Writes the reports of a whole class from its shards' folders. Missing, repeated and mismatched shards are refused.
pub fn merge(folders: &[PathBuf], out: &Path, released: Visibility) -> Result<Summary> {
    let mut parts = folders
        .iter()
        .map(|folder| Ok((folder.as_path(), Results::read(folder)?)))
        .collect::<Result<Vec<_>>>()?;
    ensure_one_of_each(&parts)?;
    let (_, mut whole) = parts.pop().context("there is nothing to merge")?;
    for (_, part) in parts {
        whole.isolation = whole.isolation.min(part.isolation);
        whole.submissions.extend(part.submissions);
    }
    whole.shard = None;
    whole.submissions.sort_by(|a, b| a.id.cmp(&b.id));
    let ids: Vec<&str> = whole.submissions.iter().map(|marks| &*marks.id).collect();
    ensure!(Digest::of(&ids) == whole.roster_digest, "the shards do not add up to the class that was graded");
    let tests = whole.submissions.first().map(|marks| marks.tests.len());
    ensure!(
        whole.submissions.iter().all(|marks| Some(marks.tests.len()) == tests),
        "the shards do not hold the same tests"
    );
    report::write_all(&whole, out, released, None)?;
    Ok(Summary::new(&whole, out, 0, Vec::new()))
}

fn ensure_one_of_each(parts: &[(&Path, Results)]) -> Result<()> {
    let Some((first_folder, first)) = parts.first() else { return Ok(()) };
    let shard = |results: &Results| results.shard.unwrap_or(Shard::WHOLE);
    let count = shard(first).count;
    for (position, (folder, part)) in parts.iter().enumerate() {
        let both = format!("{} and {}", first_folder.display(), folder.display());
        ensure!(
            part.course_digest == first.course_digest,
            "{both} are mismatched: the course, its tests or polyc's version differ"
        );
        ensure!(
            part.roster_digest == first.roster_digest,
            "{both} are mismatched: their classes have different submissions"
        );
        ensure!(
            shard(part).count == count,
            "{both} are mismatched: they are shards {} and {}",
            shard(first),
            shard(part)
        );
        if let Some((earlier, _)) = parts[..position].iter().find(|(_, other)| shard(other) == shard(part)) {
            bail!(
                "shard {} is repeated: it is in {} and in {}",
                shard(part),
                earlier.display(),
                folder.display()
            );
        }
    }
    match (1..=count).find(|&index| !parts.iter().any(|(_, part)| shard(part).index == index)) {
        Some(index) => bail!("shard {index}/{count} is missing; {} of {count} were given", parts.len()),
        None => Ok(()),
    }
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Shard> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index @ 1.., count)) if index <= count => Ok(Shard { index, count }),
            _ => bail!("a shard is I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = anyhow::Error;

    fn try_from(text: String) -> Result<Shard> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
