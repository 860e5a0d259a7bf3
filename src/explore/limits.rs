//! What one request may take. docs/explorer.md states these to the user.

use std::time::Duration;

/// For the source, and again for the input.
pub(super) const TEXT_BYTES: usize = 64 << 10;
/// JSON may take six bytes for one of text.
pub(super) const REQUEST_BYTES: usize = 1 << 20;
pub(super) const ANSWER_BYTES: usize = 16 << 20;
/// What a program may print.
pub(super) const OUTPUT_BYTES: usize = 64 << 10;

/// For a program that is run, which then has its output so far.
pub(super) const RUN_TIME: Duration = Duration::from_secs(2);
/// For a whole worker, which is then killed.
pub(super) const WORKER_TIME: Duration = Duration::from_secs(5);
/// The machine that a program is told it has. It gets a run-time error before it could fill that.
pub(super) const RUN_MEMORY_BYTES: u64 = 192 << 20;
/// Resident, for a whole worker.
pub(super) const WORKER_MEMORY_BYTES: u64 = 256 << 20;

/// Programs that may run at once. They are many, so that endless loops leave room for the rest.
pub(super) const RUNNING: usize = 16;
/// Requests of each kind that may wait for a worker, and for how long.
pub(super) const WAITING: usize = 64;
pub(super) const WAITING_TIME: Duration = Duration::from_secs(5);

pub(super) const CONNECTIONS: usize = 512;
/// For a request's head to arrive, and again for its body.
pub(super) const ARRIVAL_TIME: Duration = Duration::from_secs(5);
/// For a whole exchange, which also ends one whose client never reads the answer.
pub(super) const CONNECTION_TIME: Duration = Duration::from_secs(30);
