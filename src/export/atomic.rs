//! Atomic writes: a file is written under a temporary name, and renamed once it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

pub(crate) use super::rename::Existing;

const BUFFER_BYTES: usize = 1 << 18;
pub(super) const HIDDEN_PREFIX: &str = ".farhills-";

/// A hidden file beside its destination. It is deleted if it is dropped before it is renamed.
pub(crate) struct Staged {
    file: NamedTempFile,
    /// The destination as the user gave it.
    name: PathBuf,
    destination: PathBuf,
}

/// A staged file that only has to be renamed.
pub(super) struct Closed {
    pub(super) path: TempPath,
    /// The destination as the user gave it.
    pub(super) name: PathBuf,
    pub(super) destination: PathBuf,
}

impl Staged {
    pub(crate) fn new(name: &Path) -> io::Result<Self> {
        // Writing through a symbolic link must change its target, not replace the link.
        let destination = fs::canonicalize(name).unwrap_or_else(|_| name.to_owned());
        check_replaceable(&destination)?;
        // `make_in` gives the usual permissions, where a temporary file would be private.
        let file = tempfile::Builder::new()
            .prefix(HIDDEN_PREFIX)
            .suffix(".part")
            .make_in(folder_of(&destination), |path| File::create_new(path))?;
        Ok(Self { file, name: name.to_owned(), destination })
    }

    /// Stages a file with these contents.
    pub(crate) fn holding(destination: &Path, bytes: &[u8]) -> io::Result<Self> {
        Self::written_by(destination, |out| out.write_all(bytes))
    }

    /// Stages whatever `write` produces, through a buffer.
    pub(super) fn written_by(
        destination: &Path,
        write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> io::Result<Self> {
        let staged = Self::new(destination)?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, staged.file());
        write(&mut out)?;
        out.into_inner()?;
        Ok(staged)
    }

    pub(crate) fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Its temporary name, for another program to write to.
    #[cfg(feature = "renderer")]
    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    /// Renames the file to its destination.
    pub(crate) fn commit(self, existing: Existing) -> io::Result<()> {
        let Closed { path, destination, .. } = self.close()?;
        super::rename::rename(&path, &destination, existing)
    }

    /// Closes the file, with the permissions of the one that it replaces.
    pub(super) fn close(self) -> io::Result<Closed> {
        // The destination may have changed while the file was written.
        check_replaceable(&self.destination)?;
        if let Ok(old) = fs::metadata(&self.destination) {
            self.file().set_permissions(old.permissions())?;
        }
        Ok(Closed { path: self.file.into_temp_path(), name: self.name, destination: self.destination })
    }
}

/// Refuses a read-only file, a device or a pipe, which a rename would replace without complaint.
pub(super) fn check_replaceable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not an ordinary file")),
        Ok(old) if old.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        _ => Ok(()),
    }
}

/// Writes a small file so that a kill, a full disk or a power cut leaves the old one whole.
pub(crate) fn write(destination: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
    let staged = Staged::holding(destination, bytes)?;
    staged.file().sync_all()?;
    staged.commit(existing)
}

/// The folder that holds `path`: `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("world.toml");
        write(&path, b"old", Existing::Refuse).unwrap();
        drop(Staged::holding(&path, b"new").unwrap());
        assert!(write(&path, b"new", Existing::Refuse).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("world.toml");
        write(&path, b"old", Existing::Refuse).unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write(&path, b"new", Existing::Replace).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[test]
    fn a_folder_that_takes_the_name_during_a_write_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("world.toml");
        let staged = Staged::holding(&path, b"new").unwrap();
        fs::create_dir(&path).unwrap();
        assert!(staged.close().is_err_and(|error| error.to_string().contains("not an ordinary file")));
    }

    #[cfg(windows)]
    #[test]
    fn an_open_file_is_kept_until_it_is_closed() {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_SHARE_READ: u32 = 1;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("world.toml");
        fs::write(&path, "old").unwrap();
        let held = File::options().read(true).share_mode(FILE_SHARE_READ).open(&path).unwrap();
        let error = write(&path, b"new", Existing::Replace).unwrap_err();
        assert!(error.to_string().contains("another program"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

        let staged = Staged::holding(&path, b"new").unwrap();
        std::thread::spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(100));
            drop(held);
        });
        staged.commit(Existing::Replace).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }

    #[cfg(unix)]
    #[test]
    fn writing_through_a_link_changes_its_target() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("a"), folder.path().join("b"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write(&link, b"new", Existing::Replace).unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert!(link.is_symlink());
    }
}
