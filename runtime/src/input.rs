//! The library functions that read.

use std::io::{BufRead, ErrorKind};

use polyc_abi::Trap;

use crate::{Library, Stop};

impl Library<'_> {
    /// Reads one byte, unless the input has ended.
    pub fn read_byte(&mut self) -> Result<Option<u8>, Stop> {
        self.read_if(|_| true)
    }

    /// Skips white space and reads an integer of type `T`, leaving the next byte unread.
    pub fn read_integer<T: TryFrom<i128>>(&mut self) -> Result<T, Stop> {
        while self.read_if(is_space)?.is_some() {}
        let sign = self.read_sign()?;
        let mut value = i128::from(self.read_digit()?.ok_or(Trap::BadInput)?);
        while let Some(digit) = self.read_digit()? {
            value = value
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(digit.into()))
                .ok_or(Trap::BadInput)?;
        }
        Ok(T::try_from(value * i128::from(sign)).map_err(|_| Trap::BadInput)?)
    }

    /// Reads a line, without its `\n` or `\r\n`. It is empty at the end of input.
    pub fn read_line(&mut self) -> Result<Vec<u8>, Stop> {
        let mut line = Vec::new();
        while let Some(byte) = self.read_byte()? {
            if byte == b'\n' {
                line.pop_if(|last| *last == b'\r');
                break;
            }
            if line.len() == i32::MAX as usize || line.try_reserve(1).is_err() {
                return Err(Trap::OutOfMemory.into());
            }
            line.push(byte);
        }
        Ok(line)
    }

    /// Reads a line and gives the integer that begins it, wrapped to 32 bits, or else zero.
    pub fn read_line_integer(&mut self) -> Result<i32, Stop> {
        while self.read_if(|byte| byte != b'\n' && is_space(byte))?.is_some() {}
        let sign = self.read_sign()?;
        let mut value = 0i32;
        while let Some(digit) = self.read_digit()? {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
        }
        while self.read_byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(value.wrapping_mul(sign))
    }

    fn read_sign(&mut self) -> Result<i32, Stop> {
        Ok(if self.read_if(|byte| matches!(byte, b'+' | b'-'))? == Some(b'-') { -1 } else { 1 })
    }

    fn read_digit(&mut self) -> Result<Option<u8>, Stop> {
        Ok(self.read_if(|byte| byte.is_ascii_digit())?.map(|byte| byte - b'0'))
    }

    fn read_if(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Stop> {
        if self.input.buffer().is_empty() {
            self.refill()?;
        }
        let byte = self.input.buffer().first().copied().filter(|&byte| wanted(byte));
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    /// The read may block, so any prompt is shown first.
    fn refill(&mut self) -> Result<(), Stop> {
        self.flush()?;
        while let Err(error) = self.input.fill_buf()
            && matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock)
        {
            std::thread::yield_now();
        }
        Ok(())
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
