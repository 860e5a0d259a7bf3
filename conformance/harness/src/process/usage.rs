//! Measuring a family of processes through `/proc`.
//!
//! A process may end between any two reads, so whatever cannot be read counts as nothing.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use rustix::process::Pid;

use super::{Ending, Limits};

/// However busy the machine is, a step is stopped after this many times its limit.
const MOST_PATIENCE: f64 = 10.0;

/// The running totals of one step.
pub(super) struct Meter {
    started: Instant,

    /// Time for which the step was ready to run but had no processor. It is not charged, so that a
    /// verdict does not depend on what else the machine is doing.
    queued: Duration,
    queued_by_thread: HashMap<PathBuf, Duration>,
    was_over_memory: bool,
}

impl Meter {
    pub(super) fn start() -> Meter {
        Meter {
            started: Instant::now(),
            queued: Duration::ZERO,
            queued_by_thread: HashMap::new(),
            was_over_memory: false,
        }
    }

    /// Measures the head and its descendants.
    pub(super) fn broken_limit(&mut self, head: Pid, limits: &Limits) -> Option<Ending> {
        let mut family = vec![head];
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            if family.len() as u64 > limits.processes {
                return Some(Ending::TooManyProcesses);
            }
            family.extend(children(member));
            next += 1;
        }
        if self.over_memory(&family, limits.memory_mb.saturating_mul(1024)) {
            return Some(Ending::OutOfMemory);
        }
        self.count_queueing(&family);
        let elapsed = self.started.elapsed();
        let late = elapsed.saturating_sub(self.queued).as_secs_f64() > limits.seconds
            || elapsed.as_secs_f64() > limits.seconds * MOST_PATIENCE
            || family.iter().filter_map(|&member| cpu_seconds(member)).sum::<f64>() > limits.cpu_seconds;
        late.then_some(Ending::OutOfTime)
    }

    fn over_memory(&mut self, family: &[Pid], limit_kb: u64) -> bool {
        let each: Vec<u64> = family.iter().map(|&member| resident_kb(member)).collect();
        if each.iter().any(|&size| size > limit_kb) {
            return true;
        }
        // A plain sum counts pages shared since a fork twice. Even the kernel's fair shares do so
        // during a vfork, so the family must be over in two samples running.
        let shares =
            || family.iter().zip(&each).map(|(&member, &whole)| fair_share_kb(member).unwrap_or(whole));
        let over = each.iter().sum::<u64>() > limit_kb && shares().sum::<u64>() > limit_kb;
        std::mem::replace(&mut self.was_over_memory, over) && over
    }

    fn count_queueing(&mut self, family: &[Pid]) {
        let mut longest = Duration::ZERO;
        for thread in family.iter().flat_map(|&member| threads(member)) {
            let Some(total) = word_of(&thread.join("schedstat"), 1).map(Duration::from_nanos) else {
                continue;
            };
            let before = self.queued_by_thread.insert(thread, total).unwrap_or_default();
            longest = longest.max(total.saturating_sub(before));
        }
        self.queued = (self.queued + longest).min(self.started.elapsed());
    }
}

/// The processes whose parent is `parent`, ended but unreaped ones included.
pub(super) fn children(parent: Pid) -> Vec<Pid> {
    static KERNEL_LISTS_THEM: LazyLock<bool> =
        LazyLock::new(|| Path::new("/proc/thread-self/children").exists());
    let parse = |word: &str| Pid::from_raw(word.parse().ok()?);
    if *KERNEL_LISTS_THEM {
        let lists = threads(parent).filter_map(|thread| fs::read_to_string(thread.join("children")).ok());
        return lists
            .flat_map(|list| list.split_whitespace().filter_map(parse).collect::<Vec<_>>())
            .collect();
    }
    let everyone = entries("/proc").filter_map(|path| parse(path.file_name()?.to_str()?));
    everyone
        .filter(|&pid| Stat::of(pid).is_some_and(|stat| stat.parent == i64::from(parent.as_raw_pid())))
        .collect()
}

pub(super) fn session_and_group(pid: Pid) -> Option<(i32, i32)> {
    let stat = Stat::of(pid)?;
    Some((stat.session.try_into().ok()?, stat.group.try_into().ok()?))
}

/// The threads of all users.
pub(super) fn tasks_on_machine() -> u64 {
    let load = fs::read_to_string("/proc/loadavg").unwrap_or_default();
    load.split(['/', ' ']).nth(4).and_then(|word| word.parse().ok()).unwrap_or(0)
}

/// The part of `/proc/PID/stat` that we use; see proc(5).
struct Stat {
    parent: i64,
    group: i64,
    session: i64,
    /// Its own processor time and that of the children that it has reaped.
    ticks: i64,
}

impl Stat {
    fn of(pid: Pid) -> Option<Stat> {
        let line = fs::read(format!("/proc/{pid}/stat")).ok()?;
        // The program's name comes first, in parentheses, and may hold any bytes at all.
        let after_name = str::from_utf8(line.rsplit(|&byte| byte == b')').next()?).ok()?;
        let fields: Vec<i64> = after_name.split_whitespace().map(|word| word.parse().unwrap_or(0)).collect();
        let ticks = fields.get(11..15)?.iter().sum();
        Some(Stat { parent: fields[1], group: fields[2], session: fields[3], ticks })
    }
}

fn cpu_seconds(pid: Pid) -> Option<f64> {
    Some(Stat::of(pid)?.ticks as f64 / rustix::param::clock_ticks_per_second() as f64)
}

/// Mapped files are left out where the kernel tells them apart: a large compiler's code is not its appetite.
fn resident_kb(pid: Pid) -> u64 {
    let status = fs::read(format!("/proc/{pid}/status")).unwrap_or_default();
    sum_of(&status, &["RssAnon:", "RssShmem:"]).or_else(|| sum_of(&status, &["VmRSS:"])).unwrap_or(0)
}

fn fair_share_kb(pid: Pid) -> Option<u64> {
    sum_of(&fs::read(format!("/proc/{pid}/smaps_rollup")).ok()?, &["Pss_Anon:", "Pss_Shmem:"])
}

/// Adds up rows such as `RssAnon:   512 kB`.
fn sum_of(table: &[u8], labels: &[&str]) -> Option<u64> {
    let table = String::from_utf8_lossy(table);
    let row = |label| {
        table
            .lines()
            .find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    labels.iter().copied().map(row).sum()
}

fn word_of(path: &Path, index: usize) -> Option<u64> {
    fs::read_to_string(path).ok()?.split_whitespace().nth(index)?.parse().ok()
}

fn threads(pid: Pid) -> impl Iterator<Item = PathBuf> {
    entries(format!("/proc/{pid}/task"))
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
