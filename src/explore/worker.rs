//! The child process that answers one request: JSON in on standard input, and JSON out.

use std::io::{self, Read};

use anyhow::Result;
use rustix::process::{Resource, Rlimit, setrlimit};
use serde::Serialize;

use super::request::Request;
use super::{execution, limits, stages};
use crate::files;

/// How far a running program stands back for the compilations, which someone's typing is waiting for.
const NICENESS_OF_A_RUN: i32 = 10;

pub(crate) fn work() -> Result<()> {
    confine()?;
    let mut request = Vec::new();
    io::stdin().take(limits::REQUEST_BYTES as u64).read_to_end(&mut request)?;
    match serde_json::from_slice(&request)? {
        Request::Show { program, stage, step } => answer(&stages::show(&program, stage, step)?),
        Request::Run { program, input, sanitise } => {
            _ = rustix::process::nice(NICENESS_OF_A_RUN);
            let mode = if sanitise { execution::Mode::Sanitised } else { execution::Mode::Plain };
            answer(&execution::run(&program, input, mode)?)
        }
    }
}

fn answer(answer: &impl Serialize) -> Result<()> {
    files::print(serde_json::to_vec(answer)?)
}

/// Nothing that a worker does needs a file, so it gives up the right to open one. The limit on
/// processor time ends a worker whose server has died, and so cannot kill it.
fn confine() -> io::Result<()> {
    let seconds = limits::WORKER_TIME.as_secs() + 1;
    for (resource, most) in [(Resource::Nofile, 0), (Resource::Core, 0), (Resource::Cpu, seconds)] {
        setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) })?;
    }
    Ok(())
}
