//! Carries out a plan, tile by tile. A tile's files take their names together, or not at all.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::atomic::{Closed, Existing, Staged, check_replaceable, folder_of};
use super::error::ExportError;
use super::output::{Finished, Output};
use super::plan::{Plan, Tile};
use super::progress::{Progress, SAMPLING_WORK};
use super::rename::{Rename, check_not_in_use, rename};
use super::{file_set, instructions, model, plants, raster, sidecar};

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
        let mut tiles = self.tiles();
        let resuming = self.request.resume;
        tiles.retain(|tile| !(resuming && self.is_finished(tile)));
        self.check_names_are_free(&tiles)?;
        progress.set_total(tiles.iter().map(|tile| self.work(tile)).sum());

        let folder = folder_of(&self.outputs[0].path);
        fs::create_dir_all(folder).map_err(ExportError::writing(folder))?;
        let mut written = Vec::new();
        let mut range = self.fixed_range(&self.outputs[0]);
        for (done, tile) in tiles.iter().enumerate() {
            let outcome = self.make(tile, progress).and_then(|finished| {
                range = range.or(finished.first().map(|first| first.range));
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
        }
        if tiles.is_empty() {
            file_set::commit(&self.stage_shared_files(range.unwrap_or_default())?, rename)?;
        }
        Ok(written)
    }

    /// The tile's part of the progress bar's total. Rasters share one pass of sampling.
    fn work(&self, tile: &Tile) -> u64 {
        let rasters = tile.outputs.iter().filter(|output| output.format.is_raster()).count();
        let caves = tile.outputs.iter().filter(|output| self.meshes_caves(output.format)).count();
        let passes = caves + rasters.min(1) + tile.outputs.len() - rasters;
        tile.grid.len() as u64 * (passes * SAMPLING_WORK + tile.outputs.len()) as u64
    }

    fn make(&self, tile: &Tile, progress: &Progress) -> Result<Vec<Finished>, ExportError> {
        let (rasters, others): (Vec<_>, Vec<_>) =
            tile.outputs.iter().partition(|output| output.format.is_raster());
        let mut finished = raster::write(self, &tile.grid, &rasters, progress)?;
        for output in others {
            let write = if output.format.is_mesh() { model::write } else { plants::write };
            finished.push(write(self, &tile.grid, output, progress)?);
        }
        progress.cancel.check()?;
        Ok(finished)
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
        for Finished { output, file, range } in finished {
            let description = sidecar::describe(self, &output.path, &output, &tile.grid, tile.number, range);
            sidecars.push((stage(&sidecar::path_for(&output.path), &description)?, existing));
            // `--resume` takes a named tile as complete, and an old file is about to be deleted. Either
            // way, the bytes must be on disk first.
            if tile.number.is_some() || is_taken(&output.path) {
                file.file().sync_data().map_err(ExportError::writing(&output.path))?;
            }
            files.push((file.close().map_err(ExportError::writing(&output.path))?, existing));
        }
        Ok(sidecars.into_iter().chain(files).collect())
    }

    /// Runs that make other tiles of the same set write the same bytes, so files that have them are left alone.
    fn stage_shared_files(&self, range: [f64; 2]) -> Result<Vec<(Closed, Existing)>, ExportError> {
        let stale = self.shared_files(range).into_iter().filter(|(path, bytes)| !has_contents(path, bytes));
        stale.map(|(path, bytes)| Ok((stage(&path, &bytes)?, Existing::Replace))).collect()
    }

    /// Files that describe a whole bundle or set of tiles.
    fn shared_files(&self, range: [f64; 2]) -> Vec<(PathBuf, Vec<u8>)> {
        let request = &self.request;
        let mut files = Vec::new();
        if request.engine.is_some() || request.tiles.is_some() {
            let description =
                sidecar::describe(self, &request.path, &self.outputs[0], &self.region, None, range);
            files.push((sidecar::path_for(&request.path), description));
        }
        if let Some(engine) = request.engine {
            files.push((
                request.path.join("IMPORT.txt"),
                instructions::text(engine, self, range).into_bytes(),
            ));
        }
        files
    }

    /// Whether the file's sidecar says that this very request made it.
    fn made_before(&self, tile: &Tile, output: &Output) -> bool {
        self.fixed_range(output).is_some_and(|range| {
            has_contents(
                &sidecar::path_for(&output.path),
                &sidecar::describe(self, &output.path, output, &tile.grid, tile.number, range),
            )
        })
    }

    fn is_finished(&self, tile: &Tile) -> bool {
        tile.outputs.iter().all(|output| output.path.is_file() && self.made_before(tile, output))
    }

    /// `--resume` may redo a tile that lost some of its files, but not replace files from another request.
    fn may_replace(&self, tile: &Tile) -> bool {
        let is_ours = |output: &Output| {
            self.made_before(tile, output) || !names(output).iter().any(|path| is_taken(path))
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
            tile.outputs.iter().flat_map(names).try_for_each(|path| check(path, may_replace))?;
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

fn names(output: &Output) -> [PathBuf; 2] {
    [output.path.clone(), sidecar::path_for(&output.path)]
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
