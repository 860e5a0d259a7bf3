//! The separate users as whom steps run, when the harness is root.

use std::fs;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::files::remove_tree;

/// User ids that neither Debian nor systemd hands out. Each worker borrows one.
const GUEST_IDS: Range<u32> = 60_706..61_184;
/// Where any user may leave files.
const PUBLIC_FOLDERS: [&str; 3] = ["/tmp", "/var/tmp", "/dev/shm"];
/// Files are stamped by a coarser clock than the one that we read.
const CLOCK_SLACK: Duration = Duration::from_secs(2);

/// Workers get different ids, so that one test cannot enter the folder of another.
pub(super) fn id_for_this_worker() -> u32 {
    let worker = rayon::current_thread_index().map_or(0, |index| index as u32 + 1);
    GUEST_IDS.start + (std::process::id().wrapping_mul(16).wrapping_add(worker)) % GUEST_IDS.len() as u32
}

/// Removes what a guest has left in the public folders since its step began. Without bubblewrap
/// all steps share them, so such a file would stand in the next student's way, or carry a hidden
/// test to a visible one.
pub(super) fn sweep_after(id: u32, began: SystemTime) {
    let earliest = began.duration_since(UNIX_EPOCH).unwrap_or_default().saturating_sub(CLOCK_SLACK);
    let is_leftover =
        |file: fs::Metadata| file.uid() == id && file.ctime().unsigned_abs() >= earliest.as_secs();
    for folder in PUBLIC_FOLDERS {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.metadata().is_ok_and(is_leftover) {
                remove_tree(&entry.path());
            }
        }
    }
}
