//! Makes a world from a raster file: works out how to read and place it, and fits the settings to it.
//!
//! Each fact comes from the user's options, or else from the sidecar of one of our own exports, or else from
//! the file. All of them go into the world's `[source]`, so that opening the world needs only the raster.

mod climate;
mod error;
mod facts;
mod fit;
mod options;
mod placement;
mod sidecar;
#[cfg(test)]
mod tests;
mod view;

use std::path::Path;
use std::sync::Arc;

pub(crate) use error::{Fact, ImportError};
pub(crate) use options::{HeightUnit, ImportOptions};

use crate::raster::{Dem, RasterFile, formats};
use crate::world::{SourceFormat, World, carries_world};

#[derive(Debug)]
pub(crate) struct Imported {
    /// Its `source.file` is absolute.
    pub(crate) world: World,
    /// `[columns, rows]`.
    pub(crate) size: [usize; 2],
    /// The lowest and highest ground, above the sea.
    pub(crate) range_m: [f64; 2],
    pub(crate) void_count: usize,
    /// Sentences for the user.
    pub(crate) warnings: Vec<String>,
    /// While this lives, a terrain of the world does not read the file again.
    pub(crate) _dem: Arc<Dem>,
}

/// Whether a file is one to import, rather than to open as a world. Reads no samples.
pub(crate) fn is_raster(path: &Path) -> bool {
    match RasterFile::open(path).map(|mut file| formats::detect(&mut file, path)) {
        Ok(Ok(Some(SourceFormat::Png))) => !carries_world(path),
        Ok(Ok(None)) | Err(_) => false,
        // An archive that is refused is no world either, and importing it says why.
        Ok(_) => true,
    }
}

/// `base` with the raster at `path` as its land. This reads the whole file, so it may take seconds.
pub(crate) fn import(path: &Path, options: &ImportOptions, base: World) -> Result<Imported, ImportError> {
    let facts::Reading { source, raster, range_m, latitude_deg, is_own_export, mut warnings } =
        facts::read(path, options)?;
    let (size, void_count) = (raster.size(), raster.void_count());
    if void_count > 0 {
        let percent = 100.0 * void_count as f64 / (size[0] * size[1]) as f64;
        warnings.push(format!(
            "{void_count} void samples ({percent:.1}%) were filled from the ground around them"
        ));
    }
    let mut world = World { name: name_of(path), source, ..base };
    if options.is_sketch || is_own_export {
        world.climate.latitude = latitude_deg.unwrap_or(world.climate.latitude);
    } else {
        world.climate = climate::of_earth(world.climate, latitude_deg);
    }
    warnings.extend(fit::make_room(&mut world, range_m));
    world.validate().map_err(|error| ImportError::refused(path, format!("cannot be used: {error}")))?;
    let dem = Dem::shared(raster, &world.source).map_err(ImportError::reading(path))?;
    world.view = view::over_relief(&dem, &world, range_m[1]);
    Ok(Imported { world, size, range_m, void_count, warnings, _dem: dem })
}

/// The file's name without its extensions, of which a zipped file has two.
fn name_of(path: &Path) -> String {
    let is_zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
    let unzipped = if is_zipped { path.with_extension("") } else { path.to_owned() };
    unzipped.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
