//! Reading sources and writing results. `-` stands for standard input or output.

use std::fmt::Display;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use anyhow::{Context, Result, bail};
use polyc_dialect::{Source, limits};
use rustix::process::{Resource, getrlimit};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == "-"
}

/// Reads a source, stopping just past the limit so that an endless file is refused too.
pub(crate) fn read_source(path: &Path) -> Result<Source> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let mut bytes = Vec::new();
    let mut read = |from: &mut dyn Read| from.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let result = if is_standard_stream(path) {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    result.with_context(|| format!("cannot read `{name}`"))?;
    Ok(Source::decode(name, &bytes))
}

/// Writes to standard output.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn tell(message: impl Display) {
    let _ = io::stderr().write_all(message.to_string().as_bytes());
}

/// Refuses an output that is the input, under whatever name or link.
pub(crate) fn refuse_overwriting(input: &Path, output: &Path) -> Result<()> {
    let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
    let identity =
        |path| fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()));
    if !is_standard_stream(output) && identity(output).is_some_and(|output| Some(output) == identity(input)) {
        bail!("the output `{}` would overwrite the source; choose another with -o", output.display());
    }
    Ok(())
}

/// Writes a file, whole or not at all.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with_mode(path, bytes.as_ref(), 0o666)
}

/// As [`write()`], for a program.
pub(crate) fn write_executable(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with_mode(path, bytes, 0o777)
}

fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result<()> {
    if is_standard_stream(path) {
        return print(bytes);
    }
    // A device or a pipe cannot be replaced, only written to.
    let is_special = path.starts_with("/dev/fd")
        || path == "/dev/stdout"
        || fs::metadata(path).is_ok_and(|file| !file.is_file());
    let result = if is_special { fs::write(path, bytes) } else { replace(path, bytes, mode) };
    result.with_context(|| format!("cannot write `{}`", path.display()))
}

/// Writes beside the destination and then renames, so that no reader sees a part.
fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    // Writing past this limit is not an error but a signal, which would leave the part behind.
    if getrlimit(Resource::Fsize).current.is_some_and(|most| bytes.len() as u64 > most) {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let created = tempfile::Builder::new()
        .prefix(".polyc")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder);
    // The temporary file's name would only confuse.
    let mut file = created.map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(file.persist(&path).map(drop)?)
}
