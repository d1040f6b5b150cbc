//! Writes a film's frames as numbered PNGs. Each is a screenshot, with its world and camera.

use std::fs;
use std::path::{Path, PathBuf};

use super::error::FilmError;
use crate::export::atomic::{Existing, Staged};
use crate::export::picture::{self, Notes};
use crate::world::World;

const PREFIX: &str = "frame-";
/// Enough for the longest film, so that names sort in order.
const DIGITS: usize = 6;

pub(super) struct FrameFolder {
    folder: PathBuf,
    written: usize,
}

impl FrameFolder {
    /// The folder may hold other files, but no frames: two films must not mix.
    pub(super) fn create(folder: &Path) -> Result<Self, FilmError> {
        fs::create_dir_all(folder).map_err(FilmError::writing(folder))?;
        let entries = fs::read_dir(folder).map_err(FilmError::writing(folder))?.flatten();
        let frames = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
        if let Some(frame) = frames.map(|entry| entry.path()).min() {
            return Err(FilmError::Exists(frame));
        }
        let frames = Self { folder: folder.to_owned(), written: 0 };
        Staged::new(&frames.next_path()).map_err(FilmError::writing(folder))?;
        Ok(frames)
    }

    fn next_path(&self) -> PathBuf {
        self.folder.join(format!("{PREFIX}{:0DIGITS$}.png", self.written + 1))
    }

    pub(super) fn write(&mut self, pixels: &[u8], world: &World, notes: &Notes) -> Result<(), FilmError> {
        let path = self.next_path();
        let staged = picture::encode(pixels, &world.relative_to(&self.folder), notes)
            .and_then(|png| Staged::holding(&path, &png));
        staged.and_then(|staged| staged.commit(Existing::Refuse)).map_err(FilmError::writing(&path))?;
        self.written += 1;
        Ok(())
    }
}
