//! One output pipe of a step, read without ever blocking and kept up to a limit.

use std::io::{self, PipeWriter};
use std::os::fd::OwnedFd;

use rustix::fs::{Mode, fchmod};
use rustix::io::{Errno, ioctl_fionbio, read};

pub(super) struct Stream {
    /// `None` once every writer has closed it.
    pipe: Option<OwnedFd>,
    bytes: Vec<u8>,
    capacity: usize,
}

impl Stream {
    /// The stream, and the end that the step writes to.
    pub(super) fn open(capacity: usize) -> io::Result<(Stream, PipeWriter)> {
        let (reader, writer) = io::pipe()?;
        ioctl_fionbio(&reader, true)?;
        // Scripts reopen their output as /dev/stderr, perhaps as another user than the pipe's owner.
        _ = fchmod(&writer, Mode::from_raw_mode(0o622));
        Ok((Stream { pipe: Some(reader.into()), bytes: Vec::new(), capacity }, writer))
    }

    pub(super) fn pipe(&self) -> Option<&OwnedFd> {
        self.pipe.as_ref()
    }

    /// Takes what has been written so far.
    pub(super) fn drain(&mut self) -> io::Result<()> {
        let mut buffer = [0; 16 << 10];
        while let Some(pipe) = &self.pipe
            && !self.overflowed()
        {
            match read(pipe, &mut buffer) {
                Ok(0) => self.pipe = None,
                Ok(length) => self.bytes.extend_from_slice(&buffer[..length]),
                Err(Errno::AGAIN) => break,
                Err(Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    pub(super) fn overflowed(&self) -> bool {
        self.bytes.len() > self.capacity
    }

    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.capacity);
        self.bytes
    }
}
