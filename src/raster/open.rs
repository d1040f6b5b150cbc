//! Opens the raster that a world names: checks its digest, and shares it among all who ask.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::dem::Dem;
use super::error::RasterError;
use super::file::RasterFile;
use super::formats;
use super::samples::Raster;
use crate::world::{SourceSettings, WorldError};

#[allow(dead_code)]
impl Dem {
    /// The raster that `source` names, if any. While one is in use, asking for it again costs nothing.
    pub(crate) fn of(source: &SourceSettings) -> Result<Option<Arc<Self>>, WorldError> {
        if source.file.is_empty() {
            return Ok(None);
        }
        if let Some(dem) = find(&in_use(), &key_of(source)) {
            return Ok(Some(dem));
        }
        let raster = formats::decode(&mut open_unchanged(source)?, source);
        let dem = raster.and_then(|raster| Self::shared(raster, source));
        dem.map(Some).map_err(|error| WorldError::bad_raster(format!("{} {error}", source.file)))
    }

    /// Makes the model of a file that has been decoded already, and lets [`Self::of`] find it.
    pub(crate) fn shared(raster: Raster, source: &SourceSettings) -> Result<Arc<Self>, RasterError> {
        // Made without the lock, because a thread that waits for rayon may take up another caller's work.
        let dem = Arc::new(Self::new(raster, source)?);
        let (key, mut in_use) = (key_of(source), in_use());
        in_use.retain(|(_, dem)| dem.strong_count() > 0);
        Ok(find(&in_use, &key).unwrap_or_else(|| {
            in_use.push((key, Arc::downgrade(&dem)));
            dem
        }))
    }
}

type Entry = (SourceSettings, Weak<Dem>);

fn in_use() -> MutexGuard<'static, Vec<Entry>> {
    static IN_USE: Mutex<Vec<Entry>> = Mutex::new(Vec::new());
    IN_USE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The settings without those that leave the model as it is.
fn key_of(source: &SourceSettings) -> SourceSettings {
    let SourceSettings { file, mode, detail, .. } = SourceSettings::default();
    SourceSettings { file, mode, detail, ..source.clone() }
}

fn find(in_use: &[Entry], key: &SourceSettings) -> Option<Arc<Dem>> {
    in_use.iter().filter(|(known, _)| known == key).find_map(|(_, dem)| dem.upgrade())
}

fn open_unchanged(source: &SourceSettings) -> Result<RasterFile, WorldError> {
    let (path, wanted) = (&source.file, &source.digest);
    if wanted.is_empty() {
        return Err(WorldError::bad_raster(format!(
            "{path} has no source.digest; make its world with `farhills import`"
        )));
    }
    let opened = RasterFile::open(Path::new(path)).and_then(|mut file| Ok((file.digest()?, file)));
    let cause = match opened {
        Ok((digest, file)) if digest.eq_ignore_ascii_case(wanted) => return Ok(file),
        Ok((digest, _)) => format!(
            "{path} has changed since it was imported: its SHA-256 digest starts {digest:.12}, not {wanted:.12}"
        ),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            format!("the raster {path} is missing (its SHA-256 digest starts {wanted:.12})")
        }
        Err(error) => format!("the raster {path} cannot be read: {error}"),
    };
    Err(WorldError::lost_raster(format!(
        "{cause}. Give the original's place with `--set source.file=PATH`, or run `farhills import` again"
    )))
}
