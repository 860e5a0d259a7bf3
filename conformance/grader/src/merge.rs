//! Putting the results of a class's shards together again.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::course::Visibility;
use crate::report::{self, Summary};
use crate::results::Results;
use crate::shard::Shard;

/// Writes the reports of a whole class from its shards' folders. Missing, repeated and mismatched shards are refused.
pub fn merge(folders: &[PathBuf], out: &Path, released: Visibility) -> Result<Summary> {
    let mut parts = folders
        .iter()
        .map(|folder| Ok((folder.as_path(), Results::read(folder)?)))
        .collect::<Result<Vec<_>>>()?;
    ensure_one_of_each(&parts)?;
    let (_, mut whole) = parts.pop().context("there is nothing to merge")?;
    for (_, part) in parts {
        if part.isolation < whole.isolation {
            whole.isolation = part.isolation;
            whole.weakness = part.weakness;
        }
        whole.submissions.extend(part.submissions);
    }
    whole.shard = None;
    whole.submissions.sort_by(|a, b| a.id.cmp(&b.id));
    ensure!(
        whole.digest_of_ids() == whole.roster_digest,
        "the shards do not add up to the class that was graded"
    );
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
            "{both} are mismatched: the course, its tests, the adjustments or polyc's version differ"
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
