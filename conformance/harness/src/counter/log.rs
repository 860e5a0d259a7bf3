//! Reading QEMU's log. Without a plugin it lists each block when it is translated, and names it each
//! time that it runs:
//!
//! ```text
//! IN: main
//! 0x004000d8:  f1000421  subs     x1, x1, #1
//! 0x004000dc:  54ffffe1  b.ne     #0x4000d8
//!
//! Trace 0: 0x7fe228000280 [00000000/00000000004000d8/00000001/00000200] main
//! 1451 exit_group(0)
//! ```
//!
//! The program's symbols and file names appear in the log, so it can add lines of its own choosing.
//! Therefore no line may lower the count: of two claims, the larger stands.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Counter, LABEL, system_calls};

/// A longer line is taken in pieces, so that the reader's memory is bounded.
const LONGEST_LINE: u64 = 16 << 10;
/// The most instructions that QEMU puts in a block, and so the charge for one that was never listed.
const LONGEST_BLOCK: u64 = 512;

/// What the log of one run shows.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) instructions: Option<u64>,
    /// The first system call that could have hidden instructions from the count.
    pub(crate) forbidden_call: Option<String>,
}

/// Reads the log to its end, and sets `stop` once a trace has counted `most`.
pub(super) fn read(
    mut log: impl BufRead,
    counter: &Counter,
    most: u64,
    stop: &AtomicBool,
) -> io::Result<Tally> {
    let mut tally = Tally::default();
    let mut blocks = Blocks::default();
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        if log.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(tally);
        }
        let line = String::from_utf8_lossy(&bytes);
        if let Some(address) = listed_address(&line) {
            blocks.list(address);
            continue;
        }
        blocks.end_listing();
        if let Some(address) = traced_address(&line) {
            let total = tally.instructions.unwrap_or(0).saturating_add(blocks.length_from(address));
            tally.instructions = Some(total);
            if total >= most {
                stop.store(true, Ordering::Relaxed);
            }
        } else if let Some(total) = line.strip_prefix(LABEL) {
            tally.instructions = tally.instructions.max(total.trim_end().parse().ok());
        } else if tally.forbidden_call.is_none() {
            tally.forbidden_call = system_calls::forbidden_in(&line, counter.first_free_descriptor);
        }
    }
}

/// The blocks that have been listed.
#[derive(Default)]
struct Blocks {
    /// The instructions from each address to the end of its block.
    lengths: HashMap<u64, u64>,
    listing: Vec<u64>,
}

impl Blocks {
    fn list(&mut self, address: u64) {
        self.listing.push(address);
    }

    /// Every address is noted, not only the first, since a false line may stand before the true ones.
    fn end_listing(&mut self) {
        for (address, length) in self.listing.drain(..).rev().zip(1..) {
            let known = self.lengths.entry(address).or_default();
            *known = (*known).max(length);
        }
    }

    fn length_from(&self, address: u64) -> u64 {
        self.lengths.get(&address).copied().unwrap_or(LONGEST_BLOCK)
    }
}

fn listed_address(line: &str) -> Option<u64> {
    let (address, _) = line.strip_prefix("0x")?.split_once(':')?;
    u64::from_str_radix(address, 16).ok()
}

fn traced_address(line: &str) -> Option<u64> {
    let address = line.strip_prefix("Trace ")?.split('/').nth(1)?;
    u64::from_str_radix(address, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(log: &str) -> Option<u64> {
        let counter = Counter { plugin: None, first_free_descriptor: 4 };
        read(log.as_bytes(), &counter, u64::MAX, &AtomicBool::new(false)).unwrap().instructions
    }

    #[test]
    fn no_added_line_lowers_the_count() {
        let listing = "0x10:  a\n0x14:  b\n0x18:  c\n\n";
        let run = "Trace 0: 0x7f00 [0/0010/1/200] main\n";
        assert_eq!(count(&format!("IN: main\n{listing}{run}{run}")), Some(6));
        for added in ["0x10:  a\n\n", "0x0c:  z\n", "polyc-instructions 1\n"] {
            assert!(count(&format!("IN: \n{added}{listing}{run}{added}{run}")) >= Some(6), "{added}");
        }
        assert_eq!(count("polyc-instructions 900\npolyc-instructions 1\n"), Some(900));
    }
}
