//! Keeping apart the steps that could spoil one another's results.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

#[derive(Default)]
pub(super) struct Turns {
    machine: RwLock<()>,
    tmp: Mutex<()>,
}

impl Turns {
    /// Does some work while others do theirs.
    pub(super) fn together<T>(&self, work: impl FnOnce() -> T) -> T {
        let _turn = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Does some work while nothing else runs, so that no other step can be the cause of what happens.
    pub(super) fn alone<T>(&self, work: impl FnOnce() -> T) -> T {
        let _turn = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Without bubblewrap there is one `/tmp` for all, and many students pick the same name in it.
    pub(super) fn at_tmp(&self) -> MutexGuard<'_, ()> {
        self.tmp.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
