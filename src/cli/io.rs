//! Files and streams for the commands. Output files appear whole or not at all.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cbqoa::file::StagedFile;
use cbqoa::text::json_escaped;

use super::error::{CommandError, Result, SystemError, UsageError};
use super::terminal;

/// The most that is read from any file, so that an endless stream ends in an error.
const LARGEST_INPUT: u64 = 2 << 30;

static WRITING: Mutex<()> = Mutex::new(());

/// Held while files are being replaced, so that an interrupt can wait for the end of that.
pub(super) fn writing() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(super) fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-" || path == Path::new("/dev/stdout")
}

/// What to call an input in a message.
pub(super) fn name(path: &Path) -> String {
    if is_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// The contents of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause: io::Error| CommandError::from(SystemError::Read(cause)).in_file(name(path));
    let source: Box<dyn Read> =
        if is_stream(path) { Box::new(io::stdin()) } else { Box::new(fs::File::open(path).map_err(failed)?) };
    let mut bytes = Vec::new();
    source.take(LARGEST_INPUT + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > LARGEST_INPUT {
        let too_large = SystemError::TooLarge { gibibytes: LARGEST_INPUT >> 30 };
        return Err(CommandError::from(too_large).in_file(name(path)));
    }
    Ok(bytes)
}

/// What `parse` makes of a file. Its errors name the file.
pub(super) fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> cbqoa::Result<T>) -> Result<T> {
    Ok(parse(&read(path)?).map_err(|error| error.in_file(name(path)))?)
}

/// Writes a command's result. Whatever could steer a terminal is escaped, in a way that leaves JSON its value.
pub(super) fn print(text: &str) -> Result<()> {
    stream(|out| out.write_all(json_escaped(text).as_bytes()))
}

/// Lets `write` put a long result on standard output. A reader that has left, such as `head`, is no error.
pub(super) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    terminal::clear_progress();
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(SystemError::Print(cause).into()),
        _ => Ok(()),
    }
}

/// `value` as indented JSON with a final line break.
pub(super) fn json(value: &impl serde::Serialize) -> Result<String> {
    let text = serde_json::to_string_pretty(value).map_err(|cause| SystemError::Write(cause.into()))?;
    Ok(json_escaped(&text).into_owned() + "\n")
}

fn unwritable(path: &Path, cause: io::Error) -> CommandError {
    CommandError::from(SystemError::Write(cause)).in_file(path.display())
}

/// A device or a pipe is written into; renaming over it would destroy it.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn stage(path: &Path, contents: &str) -> io::Result<StagedFile> {
    let mut staged = StagedFile::new(path)?;
    staged.write_all(contents.as_bytes())?;
    Ok(staged)
}

/// Whether the shell has connected a standard stream to the file at `path`.
#[cfg(unix)]
fn is_redirected(stream: impl std::os::fd::AsFd, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let connected = stream.as_fd().try_clone_to_owned().and_then(|handle| fs::File::from(handle).metadata());
    match (connected, fs::metadata(path)) {
        (Ok(connected), Ok(named)) => (connected.dev(), connected.ino()) == (named.dev(), named.ino()),
        _ => false,
    }
}

/// The standard library cannot tell on other systems.
#[cfg(not(unix))]
fn is_redirected<T>(_stream: T, _path: &Path) -> bool {
    false
}

/// Finds out before long work that an output cannot be written, or would replace an input or another output.
pub(super) fn check_outputs(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let streams = outputs.iter().filter(|path| is_stream(path)).count();
    if streams > 1 {
        return Err(UsageError::TwoOutputStreams.into());
    }
    let reads_stream = inputs.iter().any(|path| is_stream(path));
    let mut taken: Vec<PathBuf> = inputs.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let _writing = writing();
    for path in outputs.iter().filter(|path| !is_stream(path) && !is_special(path)) {
        let destination =
            StagedFile::new(path).map_err(|cause| unwritable(path, cause))?.destination().to_owned();
        if taken.contains(&destination)
            || reads_stream && is_redirected(io::stdin(), path)
            || streams > 0 && is_redirected(io::stdout(), path)
        {
            return Err(CommandError::from(UsageError::NamedTwice).in_file(path.display()));
        }
        taken.push(destination);
    }
    Ok(())
}

/// Writes each text to its path, or to standard output for `-`. No file is replaced until all are on disk.
pub(super) fn write_all(outputs: &[(impl AsRef<Path>, impl AsRef<str>)]) -> Result<()> {
    let outputs: Vec<(&Path, &str)> =
        outputs.iter().map(|(path, text)| (path.as_ref(), text.as_ref())).collect();
    write_texts(outputs)
}

/// The body of [`write_all`], which is compiled once whatever the callers' types.
fn write_texts(outputs: Vec<(&Path, &str)>) -> Result<()> {
    let (streams, files): (Vec<_>, Vec<_>) =
        outputs.into_iter().partition(|(path, _)| is_stream(path) || is_special(path));
    // Streams can block, so they go first, while an interrupt still finds nothing to clean up.
    for (path, text) in streams {
        if is_stream(path) {
            print(text)?
        } else {
            fs::write(path, text).map_err(|cause| unwritable(path, cause))?
        }
    }
    let _writing = writing();
    let mut staged = Vec::new();
    for (path, text) in files {
        staged.push((path, stage(path, text).map_err(|cause| unwritable(path, cause))?));
    }
    for (path, file) in staged {
        file.commit().map_err(|cause| unwritable(path, cause))?;
    }
    Ok(())
}
