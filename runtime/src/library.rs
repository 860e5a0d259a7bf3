//! The library's state, and the functions that write.

use std::fmt::Display;
use std::io::{self, BufReader, BufWriter, Read, Write};

use polyc_abi::Trap;

use crate::timer::Timers;

const BUFFER_BYTES: usize = 64 << 10;

/// Why a library function did not return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// A run-time error.
    Trap(Trap),
    /// Nothing reads the output any more. A compiled program would have died quietly of `SIGPIPE`.
    ClosedPipe,
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Stop {
        Stop::Trap(trap)
    }
}

/// A failure to write. A failure to read counts as the end of input instead.
impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::ClosedPipe,
            _ => Trap::OutputFailed.into(),
        }
    }
}

/// The input, output and timers of one running program.
pub struct Library<'io> {
    pub(crate) input: BufReader<&'io mut dyn Read>,
    output: BufWriter<&'io mut dyn Write>,
    pub(crate) timers: Timers,
}

impl<'io> Library<'io> {
    /// A library that buffers both streams.
    pub fn new(input: &'io mut dyn Read, output: &'io mut dyn Write) -> Library<'io> {
        Library::with_capacity(input, output, BUFFER_BYTES)
    }

    /// A library that passes on output at once, for a person who is watching.
    pub fn interactive(input: &'io mut dyn Read, output: &'io mut dyn Write) -> Library<'io> {
        Library::with_capacity(input, output, 0)
    }

    fn with_capacity(input: &'io mut dyn Read, output: &'io mut dyn Write, capacity: usize) -> Library<'io> {
        Library {
            input: BufReader::with_capacity(BUFFER_BYTES, input),
            output: BufWriter::with_capacity(capacity, output),
            timers: Timers::default(),
        }
    }

    /// Writes an integer, a bool or text.
    pub fn print(&mut self, value: impl Display) -> Result<(), Stop> {
        Ok(write!(self.output, "{value}")?)
    }

    /// Writes bytes as they are.
    pub fn print_bytes(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        Ok(self.output.write_all(bytes)?)
    }

    /// Writes whatever is buffered.
    pub fn flush(&mut self) -> Result<(), Stop> {
        Ok(self.output.flush()?)
    }
}
