//! The disk that holds the work folders, and whose fault it is when that fills.
//!
//! A full disk is the machine's fault, and the machine's faults cost a student nothing. So a step
//! must not be able to fill it: one whose folder passes its share is stopped, as at any other limit.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};
use rustix::fs::statvfs;

use crate::files::weight;

/// With less room than this, a failed step may have failed for want of it.
const LEAST_ROOM_BYTES: u64 = 8 << 20;
/// A folder may take one of this many shares of the disk: one is for a built submission, one for a
/// test's copy of it, and one is left for the test to overstep before the disk is full.
const SHARES: u64 = 3;
/// However small the disk is, no step is blamed for less than this.
const LEAST_SHARE_BYTES: u64 = 16 << 20;

#[derive(Debug)]
pub(super) struct Disk {
    folder: PathBuf,
    room_at_start: u64,
    /// What one name costs, since a disk also fills by running out of inodes.
    entry_bytes: u64,
    shortages: AtomicU64,
}

impl Disk {
    pub(super) fn under(folder: &Path) -> Result<Disk> {
        let usage = statvfs(folder).with_context(|| format!("cannot use {}", folder.display()))?;
        let free_bytes = usage.f_bavail.saturating_mul(usage.f_frsize);
        let mut disk = Disk {
            folder: folder.to_owned(),
            room_at_start: 0,
            entry_bytes: free_bytes.checked_div(usage.f_favail).unwrap_or(0),
            shortages: AtomicU64::new(0),
        };
        disk.room_at_start = disk.room()?;
        Ok(disk)
    }

    /// Whether this folder holds more than its share.
    pub(super) fn is_too_heavy(&self, folder: &Path) -> bool {
        weight(folder, self.entry_bytes).is_some_and(|bytes| bytes > self.share())
    }

    /// Whether this folder is filling the disk. Walking a folder is slow, so that is done only
    /// once the disk has lost a whole share.
    pub(super) fn is_being_filled_by(&self, folder: &Path) -> bool {
        let Ok(room) = self.room() else { return false };
        if room < LEAST_ROOM_BYTES {
            self.shortages.fetch_add(1, Ordering::Relaxed);
        }
        let has_lost_a_share = self.room_at_start.saturating_sub(room) > self.share();
        has_lost_a_share && weight(folder, self.entry_bytes).is_none_or(|bytes| bytes > self.share())
    }

    /// How often the disk has been found full.
    pub(super) fn shortages(&self) -> u64 {
        self.shortages.load(Ordering::Relaxed)
    }

    pub(super) fn ensure_room(&self) -> Result<()> {
        ensure!(
            self.room()? >= LEAST_ROOM_BYTES,
            "the disk that holds {} is full; make room, or set TMPDIR to a folder on another",
            self.folder.parent().unwrap_or(&self.folder).display()
        );
        Ok(())
    }

    fn share(&self) -> u64 {
        (self.room_at_start / SHARES).max(LEAST_SHARE_BYTES)
    }

    /// A file system that keeps no count of its blocks, or of its inodes, reports a total of 0.
    fn room(&self) -> Result<u64> {
        let usage = statvfs(&self.folder).context("the scratch folder has gone")?;
        let mut room = u64::MAX;
        if usage.f_blocks > 0 {
            room = usage.f_bavail.saturating_mul(usage.f_frsize);
        }
        if usage.f_files > 0 {
            room = room.min(usage.f_favail.saturating_mul(self.entry_bytes.max(1)));
        }
        Ok(room)
    }
}
