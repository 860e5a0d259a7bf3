//! A command and every process that it starts, and how to leave none of them alive.
//!
//! The command (the family's *head*) gets a session of its own and is a subreaper, so while it
//! lives even a daemon that it detaches stays its descendant. We are a subreaper too, so when the
//! head ends its descendants become our children. A child of ours that is in a foreign session and
//! is no living head must therefore be such an orphan.
//!
//! Signals go only to our own unreaped children and their process groups. Those numbers cannot have
//! been reused, so no stranger's process is ever hit.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::io::{Errno, retry_on_intr};
use rustix::process::{
    self as sys, Pid, PidfdFlags, Resource, Rlimit, Signal, WaitId, WaitIdOptions, WaitOptions,
};

use super::{Limits, usage};

/// Threads that the kernel allows a step beyond its limit on processes. The meter enforces the
/// real limit; this only stops a fork bomb that outruns it.
const SPARE_TASKS: u64 = 2048;

/// Our children that some thread is going to wait for.
///
/// The lock is held while a head starts. Besides keeping a new head from being taken for an orphan,
/// that stops one fork from holding open a script that another is about to execute (`ETXTBSY`).
static CLAIMED: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

fn claimed() -> MutexGuard<'static, Vec<Pid>> {
    CLAIMED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Family {
    head: Child,
    status: Option<ExitStatus>,
}

impl Family {
    pub(super) fn start(mut command: Command, limits: &Limits) -> io::Result<Family> {
        sys::set_child_subreaper(Some(sys::getpid()))?;
        isolate(&mut command, limits);
        let mut claimed = claimed();
        let head = command.spawn()?;
        claimed.push(Pid::from_child(&head));
        Ok(Family { head, status: None })
    }

    pub(super) fn head(&self) -> Pid {
        Pid::from_child(&self.head)
    }

    /// A descriptor that becomes readable when the head ends, if the kernel has such things.
    pub(super) fn exit_notice(&self) -> Option<OwnedFd> {
        sys::pidfd_open(self.head(), PidfdFlags::empty()).ok()
    }

    /// Leaves the head unreaped, so that its number stays ours.
    pub(super) fn head_has_ended(&self) -> io::Result<bool> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(sys::waitid(WaitId::Pid(self.head()), options)?.is_some())
    }

    /// Kills whatever is still alive, and gives the head's status.
    pub(super) fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        _ = sys::kill_process_group(self.head(), Signal::KILL);
        let status = self.head.wait()?;
        self.status = Some(status);
        release(self.head());
        while bury_orphans() {}
        Ok(status)
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        _ = self.end();
    }
}

/// Kills and reaps one generation of orphans, whose own children then become ours.
fn bury_orphans() -> bool {
    let orphans = {
        let mut claimed = claimed();
        let session = usage::session_and_group(sys::getpid()).map(|(session, _)| session);
        let mut orphans = usage::children(sys::getpid());
        orphans.retain(|child| !claimed.contains(child));
        orphans.retain(|&child| match usage::session_and_group(child) {
            Some((theirs, group)) if session.is_some_and(|ours| ours != theirs) => {
                _ = Pid::from_raw(group).map(|group| sys::kill_process_group(group, Signal::KILL));
                sys::kill_process(child, Signal::KILL) != Err(Errno::PERM)
            }
            _ => false,
        });
        claimed.extend(&orphans);
        orphans
    };
    for &orphan in &orphans {
        _ = retry_on_intr(|| sys::waitpid(Some(orphan), WaitOptions::empty()));
        release(orphan);
    }
    !orphans.is_empty()
}

fn release(pid: Pid) {
    let mut claimed = claimed();
    if let Some(index) = claimed.iter().position(|&other| other == pid) {
        claimed.swap_remove(index);
    }
}

/// Arranges for the command to become a head, under the limits that the kernel can enforce.
#[expect(unsafe_code, reason = "the standard library offers no safe way to act between fork and exec")]
fn isolate(command: &mut Command, limits: &Limits) {
    let cpu_seconds = limits.cpu_seconds.ceil() as u64;
    let ceilings = [
        (Resource::Core, 0),
        (Resource::Cpu, cpu_seconds.saturating_add(1)),
        (Resource::Fsize, limits.file_mb.saturating_mul(1 << 20)),
        (
            Resource::Nproc,
            usage::tasks_on_machine().saturating_add(limits.processes).saturating_add(SPARE_TASKS),
        ),
    ];
    let ceilings = ceilings.map(|(resource, wanted)| {
        let most = sys::getrlimit(resource).maximum.unwrap_or(u64::MAX);
        // With the hard limit just above the soft one, the kernel's signal says which limit was met.
        let hard = if resource == Resource::Cpu { wanted.saturating_add(1) } else { wanted };
        (resource, Rlimit { current: Some(wanted.min(most)), maximum: Some(hard.min(most)) })
    });
    let become_head = move || {
        sys::setsid()?;
        sys::set_child_subreaper(Some(sys::getpid()))?;
        sys::set_parent_process_death_signal(Some(Signal::KILL))?;
        Ok(ceilings.iter().try_for_each(|&(resource, limit)| sys::setrlimit(resource, limit))?)
    };
    // SAFETY: the closure only makes system calls. It takes no lock and allocates nothing.
    unsafe { command.pre_exec(become_head) };
}
