//! Runs a program on the interpreter, for as long and with as much output as the limits allow.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;

use anyhow::{Result, bail};
use polyc_interp::{Library, Overflow};
use polyc_ir::{Module, passes};
use serde::Serialize;

use super::{Program, limits};

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Plain,
    Sanitised,
}

#[derive(Serialize)]
pub(super) struct Execution {
    output: String,
    /// The exit status, if the program came to an end of its own.
    status: Option<u8>,
    /// A run-time error, or the limit that was met.
    error: Option<String>,
}

/// What the program has printed. It is shared, so that it can be had from a program that never ends.
#[derive(Clone, Default)]
struct Output(Arc<Mutex<Vec<u8>>>);

pub(super) fn run(program: &Program, input: String, mode: Mode) -> Result<Execution> {
    let Some(module) = compile(program, mode)? else {
        return Ok(stopped(&Output::default(), "The program has errors, so it was not run.".to_owned()));
    };
    let output = Output::default();
    let (sender, receiver) = mpsc::channel();
    let shared = output.clone();
    // A thread cannot be stopped, but this one ends with the worker, as soon as that has answered.
    thread::spawn(move || sender.send(interpret(&module, &input, shared)));
    match receiver.recv_timeout(limits::RUN_TIME) {
        Ok(execution) => Ok(execution),
        Err(mpsc::RecvTimeoutError::Timeout) => {
            let seconds = limits::RUN_TIME.as_secs();
            Ok(stopped(&output, format!("Stopped: the explorer lets a program run for {seconds} seconds.")))
        }
        Err(mpsc::RecvTimeoutError::Disconnected) => bail!("the interpreter failed"),
    }
}

fn compile(program: &Program, mode: Mode) -> Result<Option<Module>> {
    let frontend = program.frontend()?;
    let source = program.source()?;
    match mode {
        Mode::Sanitised => Ok(frontend.lower_for_sanitiser(&source).value),
        Mode::Plain => {
            let Some(mut module) = frontend.lower(&source).value else { return Ok(None) };
            passes::run(&mut module, passes::pipeline(program.level()?), program.checks());
            Ok(Some(module))
        }
    }
}

fn interpret(module: &Module, input: &str, output: Output) -> Execution {
    let mut reader = input.as_bytes();
    let mut writer = output.clone();
    let mut library = Library::interactive(&mut reader, &mut writer);
    match polyc_interp::run_within(module, &mut library, Overflow::Stops, limits::RUN_MEMORY_BYTES) {
        Ok(status) => Execution { output: output.text(), status: Some(status), error: None },
        Err(fault) if fault.is_quiet() => {
            let kibibytes = limits::OUTPUT_BYTES >> 10;
            stopped(&output, format!("Stopped: the explorer lets a program print {kibibytes} KiB."))
        }
        Err(fault) => Execution { status: Some(fault.exit_status()), ..stopped(&output, fault.to_string()) },
    }
}

fn stopped(output: &Output, reason: String) -> Execution {
    Execution { output: output.text(), status: None, error: Some(reason) }
}

impl Output {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.lock().unwrap_or_else(PoisonError::into_inner)).into_owned()
    }
}

impl Write for Output {
    /// At the limit it acts as a pipe whose reader has gone, which stops the program.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut printed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let room = limits::OUTPUT_BYTES - printed.len();
        if room == 0 {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        let taken = bytes.len().min(room);
        printed.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
