//! A plain folder of submissions: a folder or an archive for each student, named with the student's id.

use anyhow::{Result, bail};

use super::{Class, Item, Student};
use crate::submission::{Submission, archive};

pub(super) fn read(class: &mut Class, items: Vec<Item>) -> Result<()> {
    let mut named = Vec::new();
    for item in items {
        match id_of(&item) {
            Some(id) => named.push((id, item.path)),
            None => class
                .warnings
                .push(format!("{} was not graded: it is neither a folder nor an archive", item.name)),
        }
    }
    named.sort();
    if let Some([(id, a), (_, b)]) = named.array_windows().find(|[(a, _), (b, _)]| a == b) {
        bail!("{} and {} are both `{id}`: remove or rename one", a.display(), b.display());
    }
    for (id, path) in named {
        class.add(Student { id, ..Student::default() }, Some(Submission::Whole(path)));
    }
    Ok(())
}

pub(super) fn id_of(item: &Item) -> Option<String> {
    if item.path.is_dir() { Some(item.name.clone()) } else { archive::stem(&item.name).map(str::to_owned) }
}
