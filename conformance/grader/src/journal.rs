//! The record of finished tests, from which a killed run resumes.
//!
//! It is only ever appended to, a whole line of JSON at a time. A line is found by the digest of
//! all that its result depends on, so a stale line is never matched and need not be removed. A line
//! torn by a crash does not parse, and its test simply runs again.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use polyc_harness::Judgement;
use serde::{Deserialize, Serialize};

use crate::digest::Digest;

const FILE_NAME: &str = "journal.jsonl";
/// Lines of any other version are ignored.
const VERSION: u32 = 1;
/// A killed run's lock may outlive it for a moment, in a child that it had just forked.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Deserialize, Serialize)]
struct Line {
    version: u32,
    key: Digest,
    #[serde(flatten)]
    entry: Entry,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Entry {
    /// Of a test, or of a build that failed.
    Result(Judgement),
    Remarks(Remarks),
}

/// What was noticed while a submission was unpacked and built.
#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct Remarks {
    /// What was left out or chosen, for both the student and the staff.
    pub(crate) notes: Vec<String>,
    /// What the build said, if the tests were run after it.
    pub(crate) build_log: String,
}

pub(crate) struct Journal {
    path: PathBuf,
    file: Mutex<File>,
    earlier: HashMap<Digest, Judgement>,
    earlier_remarks: HashMap<Digest, Remarks>,
}

impl Journal {
    /// Opens the journal in `folder`, and keeps other runs out until it is dropped.
    pub(crate) fn open(folder: &Path) -> Result<Journal> {
        let path = folder.join(FILE_NAME);
        let opened = File::options().create(true).read(true).append(true).open(&path);
        let mut file = opened.with_context(|| format!("cannot open {}", path.display()))?;
        lock(&file, folder)?;
        let mut earlier = HashMap::new();
        let mut earlier_remarks = HashMap::new();
        let mut line = Vec::new();
        let mut is_torn = false;
        let mut reader = BufReader::new(&file);
        while reader
            .read_until(b'\n', &mut line)
            .with_context(|| format!("cannot read {}", path.display()))?
            > 0
        {
            if let Ok(Line { version: VERSION, key, entry }) = serde_json::from_slice(&line) {
                match entry {
                    Entry::Result(judgement) => _ = earlier.insert(key, judgement),
                    Entry::Remarks(remarks) => _ = earlier_remarks.insert(key, remarks),
                }
            }
            is_torn = !line.ends_with(b"\n");
            line.clear();
        }
        if is_torn {
            file.write_all(b"\n").with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(Journal { path, file: Mutex::new(file), earlier, earlier_remarks })
    }

    /// What an earlier run found.
    pub(crate) fn recall(&self, key: Digest) -> Option<&Judgement> {
        self.earlier.get(&key)
    }

    pub(crate) fn recall_remarks(&self, key: Digest) -> Option<&Remarks> {
        self.earlier_remarks.get(&key)
    }

    pub(crate) fn record(&self, key: Digest, entry: Entry) -> Result<()> {
        let mut line = serde_json::to_vec(&Line { version: VERSION, key, entry })?;
        line.push(b'\n');
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let length = file.metadata()?.len();
        // Half a line, left by a full disk, would spoil the next one too.
        let written = file.write_all(&line).inspect_err(|_| _ = file.set_len(length));
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Some network file systems have no locks. That is no reason not to grade.
fn lock(file: &File, folder: &Path) -> Result<()> {
    let started = Instant::now();
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        if started.elapsed() > LOCK_PATIENCE {
            bail!("another run is grading into {}", folder.display());
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
