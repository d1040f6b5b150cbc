//! Gives several staged files their names, all or none.
//!
//! The old files are moved aside, from the last to the first, and the new ones are then named from the first
//! to the last. A failure undoes those steps. So even a kill leaves the start of one set, never a mixture.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::atomic::{Closed, Existing, HIDDEN_PREFIX, folder_of};
use super::error::ExportError;
use super::rename::Rename;

pub(super) fn commit(files: &[(Closed, Existing)], rename: Rename) -> Result<(), ExportError> {
    let mut swap = Swap { rename, steps: Vec::new(), old_files: Vec::new(), old_folders: BTreeMap::new() };
    let Err((file, error)) = swap.run(files) else {
        swap.remove_old_files();
        return Ok(());
    };
    let failure = match error.kind() {
        ErrorKind::AlreadyExists => ExportError::Exists(file.name.clone()),
        _ => ExportError::writing(&file.name)(error),
    };
    let undone = swap.undo();
    let kept = swap.remove_empty_folders();
    Err(match undone {
        Ok(()) => failure,
        Err(error) if kept.is_empty() => failure.noting(&format!("undoing the rest failed too ({error})")),
        Err(error) => failure.noting(&format!(
            "undoing the rest failed too ({error}), so old files are left in {}",
            kept.join(" and ")
        )),
    })
}

struct Swap<'a> {
    rename: Rename<'a>,
    /// The renames so far, as from and to.
    steps: Vec<[PathBuf; 2]>,
    /// Where the old files were moved to.
    old_files: Vec<PathBuf>,
    /// A hidden folder in each folder with old files. They keep their names there, so that a user can put
    /// them back after a kill.
    old_folders: BTreeMap<PathBuf, PathBuf>,
}

impl Swap<'_> {
    fn run<'f>(&mut self, files: &'f [(Closed, Existing)]) -> Result<(), (&'f Closed, io::Error)> {
        for (file, _) in files.iter().rev().filter(|(_, existing)| *existing == Existing::Replace) {
            self.move_aside(&file.destination).map_err(|error| (file, error))?;
        }
        for (file, existing) in files {
            self.step(&file.path, &file.destination, *existing).map_err(|error| (file, error))?;
        }
        Ok(())
    }

    fn step(&mut self, from: &Path, to: &Path, existing: Existing) -> io::Result<()> {
        (self.rename)(from, to, existing)?;
        self.steps.push([from.to_owned(), to.to_owned()]);
        Ok(())
    }

    fn move_aside(&mut self, path: &Path) -> io::Result<()> {
        if path.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok(());
        }
        let aside = self.old_folder_in(folder_of(path))?.join(path.file_name().unwrap_or_default());
        match self.step(path, &aside, Existing::Replace) {
            Ok(()) => self.old_files.push(aside),
            // A run that makes another tile is replacing the same shared file.
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn old_folder_in(&mut self, folder: &Path) -> io::Result<PathBuf> {
        if let Some(made) = self.old_folders.get(folder) {
            return Ok(made.clone());
        }
        let made = tempfile::Builder::new().prefix(HIDDEN_PREFIX).suffix(".old").tempdir_in(folder)?.keep();
        self.old_folders.insert(folder.to_owned(), made.clone());
        Ok(made)
    }

    /// Stops at a step that fails, because going on would mix the two sets.
    fn undo(&self) -> io::Result<()> {
        self.steps.iter().rev().try_for_each(|[from, to]| (self.rename)(to, from, Existing::Replace))
    }

    /// The new set is whole by now, so an old file that cannot be deleted is only litter.
    fn remove_old_files(&self) {
        for path in &self.old_files {
            _ = fs::remove_file(path);
        }
        self.remove_empty_folders();
    }

    /// Returns the names of the folders that are left.
    fn remove_empty_folders(&self) -> Vec<String> {
        let left = self.old_folders.values().filter(|folder| fs::remove_dir(folder).is_err());
        left.map(|folder| folder.display().to_string()).collect()
    }
}
