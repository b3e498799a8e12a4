//! Files that appear whole or not at all.
//!
//! A file is written beside its destination and then renamed over it, so a failed run leaves the older one untouched.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A longer chain of symbolic links is taken for a loop, as Linux takes it.
const MOST_LINKS: usize = 40;

/// A file that is being written. It takes its place at [`StagedFile::commit`], and leaves nothing if it is dropped.
#[derive(Debug)]
pub struct StagedFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl StagedFile {
    /// An empty file that will replace the one at `path`, past any symbolic links, and keep its permissions.
    ///
    /// # Errors
    /// If the folder cannot be written, or if `path` is a folder, a device, a pipe or a write-protected file.
    pub fn new(path: &Path) -> io::Result<Self> {
        let destination = past_links(path)?;
        let older = fs::metadata(&destination).ok();
        if let Some(older) = &older {
            check_replaceable(&destination, older)?;
        }
        // Unlike `tempfile`'s own files, this one gets the permissions of any other new file.
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new().prefix(".cbqoa-").make_in(folder_of(&destination), create)?;
        if let Some(older) = older {
            file.as_file().set_permissions(older.permissions())?;
        }
        Ok(Self { file, destination })
    }

    /// The file that it will replace or create.
    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// If the system refuses to rename it.
    pub fn commit(self) -> io::Result<()> {
        self.file.persist(&self.destination).map(drop).map_err(|failure| failure.error)
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_file_mut().flush()
    }
}

/// Replaces a file as a whole, and returns once that would survive a power cut.
///
/// # Errors
/// As [`StagedFile::new`], or if the disk is full.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut staged = StagedFile::new(path)?;
    staged.write_all(contents)?;
    staged.file.as_file().sync_all()?;
    let folder = folder_of(&staged.destination).to_owned();
    staged.commit()?;
    // Not every system can open a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// The absolute name of the file that `path` leads to. The file need not exist, even at the end of a link.
///
/// # Errors
/// If its folder does not exist, or the links form a loop.
pub(crate) fn past_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Ok(real) = fs::canonicalize(&path) {
            return Ok(real);
        }
        let folder = fs::canonicalize(folder_of(&path))?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Renaming asks only for the folder's permission. It would destroy a device, and ignore a file's protection.
fn check_replaceable(path: &Path, found: &fs::Metadata) -> io::Result<()> {
    if found.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if !found.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // The mode binds an administrator too. Opening finds the files that only others may write.
    let is_denied = |cause: io::Error| cause.kind() == io::ErrorKind::PermissionDenied;
    if found.permissions().readonly() || File::options().write(true).open(path).is_err_and(is_denied) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is write-protected"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_changes_only_at_its_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        replace(&path, b"old").unwrap();
        let [mut dropped, mut kept] = [(); 2].map(|()| StagedFile::new(&path).unwrap());
        dropped.write_all(b"lost").unwrap();
        kept.write_all(b"new").unwrap();
        drop(dropped);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        kept.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_protected_file_and_a_folder_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        replace(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert_eq!(replace(&path, b"new").unwrap_err().to_string(), "it is write-protected");
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(replace(folder.path(), b"new").unwrap_err().kind(), io::ErrorKind::IsADirectory);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_even_if_they_dangle() {
        use std::os::unix::fs::symlink;

        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("inner")).unwrap();
        symlink("inner/second", path("first")).unwrap();
        symlink("real", path("inner/second")).unwrap();
        replace(&path("first"), b"new").unwrap();
        assert_eq!(fs::read(path("inner/real")).unwrap(), b"new");
        assert!(path("first").is_symlink() && path("inner/second").is_symlink());
        symlink("loop", path("loop")).unwrap();
        assert!(replace(&path("loop"), b"new").unwrap_err().to_string().contains("loop"));
    }
}
