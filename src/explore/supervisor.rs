//! Gives each request to a worker, in its turn, and kills a worker that passes a limit.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use hyper::StatusCode;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, Command};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::{sleep, timeout};

use super::admission::Refusal;
use super::limits;
use super::request::Request;

const TIME_BETWEEN_WEIGHINGS: Duration = Duration::from_millis(10);
/// Of a failed worker's standard error.
const COMPLAINT_BYTES: usize = 2000;

pub(super) struct Supervisor {
    polyc: PathBuf,
    /// The two kinds of request wait apart, so that programs that run long do not hold up typing.
    compilations: Queue,
    runs: Queue,
}

struct Queue {
    workers: Semaphore,
    waiting_room: Semaphore,
}

impl Supervisor {
    pub(super) fn new(polyc: PathBuf) -> Supervisor {
        let processors = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Supervisor { polyc, compilations: Queue::new(2 * processors), runs: Queue::new(limits::RUNNING) }
    }

    /// Gives the JSON of the answer. If this future is dropped, as when the client hangs up, the worker is killed.
    pub(super) async fn answer(&self, request: &Request, json: &[u8]) -> Result<Vec<u8>, Refusal> {
        let queue = match request {
            Request::Show { .. } => &self.compilations,
            Request::Run { .. } => &self.runs,
        };
        let _turn = queue.wait().await?;
        let worker = self.start_worker().map_err(|error| failure(format!("it could not start: {error}")))?;
        let id = worker.id();
        tokio::select! {
            answer = converse(worker, json) => answer,
            () = sleep(limits::WORKER_TIME) => {
                Err(over_limit(format!("{} seconds", limits::WORKER_TIME.as_secs())))
            }
            () = until_too_heavy(id) => {
                Err(over_limit(format!("{} MiB of memory", limits::WORKER_MEMORY_BYTES >> 20)))
            }
        }
    }

    fn start_worker(&self) -> std::io::Result<Child> {
        let mut command = Command::new(&self.polyc);
        command.args(["explore", "--worker"]).current_dir("/");
        // One request gets one processor.
        command.env_clear().env("RAYON_NUM_THREADS", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.kill_on_drop(true).spawn()
    }
}

impl Queue {
    fn new(workers: usize) -> Queue {
        Queue { workers: Semaphore::new(workers), waiting_room: Semaphore::new(limits::WAITING) }
    }

    async fn wait(&self) -> Result<SemaphorePermit<'_>, Refusal> {
        let busy =
            || Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "the server is busy; try again in a moment");
        let _seat = self.waiting_room.try_acquire().map_err(|_| busy())?;
        match timeout(limits::WAITING_TIME, self.workers.acquire()).await {
            Ok(Ok(turn)) => Ok(turn),
            _ => Err(busy()),
        }
    }
}

/// A worker reads the whole request before it writes, and says little on standard error, so the
/// three pipes can be served one after another.
async fn converse(mut worker: Child, request: &[u8]) -> Result<Vec<u8>, Refusal> {
    if let Some(mut input) = worker.stdin.take() {
        // If the worker has died, its status will say so.
        _ = input.write_all(request).await;
    }
    let answer = read_at_most(worker.stdout.as_mut(), limits::ANSWER_BYTES + 1).await;
    if answer.len() > limits::ANSWER_BYTES {
        return Err(over_limit(format!("{} MiB of listings", limits::ANSWER_BYTES >> 20)));
    }
    let complaint = read_at_most(worker.stderr.as_mut(), COMPLAINT_BYTES).await;
    match worker.wait().await {
        Ok(status) if status.success() => Ok(answer),
        Ok(status) => Err(failure(format!("{status}. {}", String::from_utf8_lossy(&complaint).trim()))),
        Err(error) => Err(failure(error.to_string())),
    }
}

async fn read_at_most(pipe: Option<&mut (impl AsyncRead + Unpin)>, most: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        _ = pipe.take(most as u64).read_to_end(&mut bytes).await;
    }
    bytes
}

/// Memory is measured, not capped: a worker reserves far more addresses than it touches.
async fn until_too_heavy(process: Option<u32>) {
    while process.and_then(resident_bytes).unwrap_or(0) <= limits::WORKER_MEMORY_BYTES {
        sleep(TIME_BETWEEN_WEIGHINGS).await;
    }
}

fn resident_bytes(process: u32) -> Option<u64> {
    let sizes = std::fs::read_to_string(format!("/proc/{process}/statm")).ok()?;
    let resident_pages: u64 = sizes.split_whitespace().nth(1)?.parse().ok()?;
    Some(resident_pages * rustix::param::page_size() as u64)
}

fn over_limit(limit: String) -> Refusal {
    Refusal::new(
        StatusCode::UNPROCESSABLE_ENTITY,
        format!("this program needs more than the explorer's limit of {limit}"),
    )
}

fn failure(reason: String) -> Refusal {
    Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, format!("the compiler's process failed: {reason}"))
}
