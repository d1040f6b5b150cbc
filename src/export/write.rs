//! Carries out a plan, tile by tile. A tile's files take their names together, or not at all.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::atomic::{Closed, Existing, Staged, check_replaceable, folder_of};
use super::error::ExportError;
use super::output::{Finished, Output, code_range, widest};
use super::plan::{Plan, Tile};
use super::progress::Progress;
use super::rename::{Rename, check_not_in_use, rename};
use super::{blocks, engines, file_set, raster, sidecar};
use crate::terrain::Cancelled;

impl Plan {
    /// Writes the files, on rayon's threads, and returns their names without those of their sidecars.
    pub fn run(&self, progress: &Progress) -> Result<Vec<PathBuf>, ExportError> {
        self.run_renaming_with(progress, &rename)
    }

    pub(super) fn run_renaming_with(
        &self,
        progress: &Progress,
        rename: Rename,
    ) -> Result<Vec<PathBuf>, ExportError> {
        self.find_printed_range(progress)?;
        self.make_assets()?;
        let mut tiles = self.tiles();
        let resuming = self.request.resume;
        tiles.retain(|tile| !(resuming && self.is_finished(tile)));
        self.check_names_are_free(&tiles)?;
        progress.set_total(tiles.iter().map(|tile| self.work(tile)).sum());

        let folder = folder_of(&self.outputs[0].path);
        fs::create_dir_all(folder).map_err(ExportError::writing(folder))?;
        let (mut written, mut work, mut values) = (Vec::new(), 0, None);
        let mut range = self.fixed_range(&self.outputs[0]);
        for (done, tile) in tiles.iter().enumerate() {
            let outcome = self.make(tile, progress).and_then(|finished| {
                range = range.or(finished.first().map(|first| first.range));
                values =
                    values.into_iter().chain(finished.first().and_then(|first| first.values)).reduce(widest);
                written.extend(finished.iter().map(|finished| finished.output.path.clone()));
                let mut set = self.stage_tile(tile, finished)?;
                if done + 1 == tiles.len() {
                    set.extend(self.stage_shared_files(range.unwrap_or_default())?);
                }
                file_set::commit(&set, rename)
            });
            // Finished tiles are not undone: they may have taken hours, and the old ones would double the space.
            outcome.map_err(|error| match done {
                0 => error,
                _ => error.noting(&format!(
                    "{done} of {} tiles were written, which `farhills export --resume` keeps",
                    tiles.len()
                )),
            })?;
            work += self.work(tile);
            progress.reach(work);
        }
        if tiles.is_empty() {
            file_set::commit(&self.stage_shared_files(range.unwrap_or_default())?, rename)?;
        }
        let clipped = values.and_then(|values| self.clipping_warning(values));
        let too_high = self.request.engine.zip(range).and_then(|(engine, range)| engine.range_warning(range));
        clipped.into_iter().chain(too_high).for_each(|warning| progress.warn(warning));
        Ok(written)
    }

    /// The tiles of a print stand on one base, just under the lowest ground of them all.
    fn find_printed_range(&self, progress: &Progress) -> Result<(), Cancelled> {
        if self.request.print.is_asked() && self.request.tiles.is_some() && self.printed_range.get().is_none()
        {
            let mut values = [f32::INFINITY, f32::NEG_INFINITY];
            for tile in self.all_tiles() {
                values = blocks::cut(&self.terrain, &tile.grid)
                    .map(|block| Ok(raster::extremes(&self.terrain.heights(&block.grid, &progress.cancel)?)))
                    .try_reduce(|| values, |one, other| Ok(widest(one, other)))?;
            }
            _ = self.printed_range.set(code_range(values));
        }
        Ok(())
    }

    fn make_assets(&self) -> Result<(), ExportError> {
        if let Some(engine) = self.request.engine.filter(|_| self.assets.get().is_none()) {
            _ = self.assets.set(engine.assets(self).map_err(ExportError::writing(&self.request.path))?);
        }
        Ok(())
    }

    /// A tile's files, after their sidecars. A kill leaves the start of a set, so each file that is there has
    /// its own sidecar, and `--resume` can tell whose the tile is and whether it is finished.
    fn stage_tile(
        &self,
        tile: &Tile,
        finished: Vec<Finished>,
    ) -> Result<Vec<(Closed, Existing)>, ExportError> {
        let existing = if self.may_replace(tile) { Existing::Replace } else { Existing::Refuse };
        let (mut sidecars, mut files) = (Vec::new(), Vec::new());
        for Finished { output, file, companions, range, .. } in finished {
            let description = sidecar::of_file(self, tile, &output, range);
            sidecars.push((stage(&sidecar::path_for(&output.path), &description)?, existing));
            if let Some((path, bytes)) = engines::import_file(self, &output) {
                sidecars.push((stage(&path, bytes)?, existing));
            }
            for (path, file) in companions.into_iter().chain([(output.path, file)]) {
                // `--resume` takes a named tile as complete, and an old file is about to be deleted. Either
                // way, the bytes must be on disk first.
                if tile.number.is_some() || is_taken(&path) {
                    file.file().sync_data().map_err(ExportError::writing(&path))?;
                }
                files.push((file.close().map_err(ExportError::writing(&path))?, existing));
            }
        }
        Ok(sidecars.into_iter().chain(files).collect())
    }

    /// Runs that make other tiles of the same set write the same bytes, so files that have them are left alone.
    fn stage_shared_files(&self, range: [f64; 2]) -> Result<Vec<(Closed, Existing)>, ExportError> {
        let stale = self.shared_files(range).into_iter().filter(|(path, bytes)| !has_contents(path, bytes));
        let staged = stale.map(|(path, bytes)| {
            fs::create_dir_all(folder_of(&path)).map_err(ExportError::writing(&path))?;
            Ok((stage(&path, &bytes)?, Existing::Replace))
        });
        staged.collect()
    }

    /// Files that describe a whole bundle or set of tiles.
    fn shared_files(&self, range: [f64; 2]) -> Vec<(PathBuf, Vec<u8>)> {
        let request = &self.request;
        let mut files = Vec::new();
        if request.engine.is_some() || request.tiles.is_some() {
            files.push((sidecar::path_for(&request.path), sidecar::of_set(self, range)));
        }
        if let Some(engine) = request.engine {
            files.extend(self.assets.get().into_iter().flatten().cloned());
            files.push((request.path.join("IMPORT.txt"), engine.instructions(self, range).into_bytes()));
        }
        files
    }

    /// Whether the file's sidecar says that this very request made it.
    fn made_before(&self, tile: &Tile, output: &Output) -> bool {
        self.fixed_range(output).is_some_and(|range| {
            has_contents(&sidecar::path_for(&output.path), &sidecar::of_file(self, tile, output, range))
        })
    }

    fn is_finished(&self, tile: &Tile) -> bool {
        tile.outputs.iter().all(|output| {
            self.names(output).iter().all(|path| path.is_file()) && self.made_before(tile, output)
        })
    }

    /// `--resume` may redo a tile that lost some of its files, but not replace files from another request.
    fn may_replace(&self, tile: &Tile) -> bool {
        let is_ours = |output: &Output| {
            self.made_before(tile, output) || !self.names(output).iter().any(|path| is_taken(path))
        };
        self.request.force || (self.request.resume && tile.outputs.iter().all(is_ours))
    }

    /// Runs before any work, so that a name which is known to be in the way changes no tile.
    fn check_names_are_free(&self, tiles: &[Tile]) -> Result<(), ExportError> {
        let check = |path: PathBuf, may_replace: bool| {
            if !may_replace && is_taken(&path) {
                return Err(ExportError::Exists(path));
            }
            check_replaceable(&path)
                .and_then(|()| check_not_in_use(&path))
                .map_err(ExportError::writing(&path))
        };
        for tile in tiles {
            let may_replace = self.may_replace(tile);
            tile.outputs
                .iter()
                .flat_map(|output| self.names(output))
                .try_for_each(|path| check(path, may_replace))?;
        }
        for (path, bytes) in self.shared_files(self.fixed_range(&self.outputs[0]).unwrap_or_default()) {
            // One look decides, because a run that makes another tile may write the file at any moment.
            match holds(&path, &bytes) {
                Ok(true) => {}
                Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => {}
                _ => check(path, self.request.force)?,
            }
        }
        Ok(())
    }
}

fn stage(path: &Path, bytes: &[u8]) -> Result<Closed, ExportError> {
    Staged::holding(path, bytes).and_then(Staged::close).map_err(ExportError::writing(path))
}

fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn has_contents(path: &Path, bytes: &[u8]) -> bool {
    holds(path, bytes).unwrap_or(false)
}

fn holds(path: &Path, bytes: &[u8]) -> io::Result<bool> {
    Ok(path.metadata()?.len() == bytes.len() as u64 && fs::read(path)? == bytes)
}
