//! The `screenshot` command.

use std::path::Path;

use super::arguments::Screenshot;
use super::outcome::{Failure, note, print};
use super::progress::Bar;
use crate::engine::{Offscreen, PictureError, Quality, Shot, check_size};
use crate::export::ExportError;
use crate::export::atomic::{self, Existing, Staged};
use crate::export::picture::{self, Notes, PANORAMA_SIZE};
use crate::terrain::Terrain;
use crate::world::World;

/// In pixels.
const DEFAULT_SIZE: [u32; 2] = [1280, 720];

impl From<PictureError> for Failure {
    fn from(error: PictureError) -> Self {
        match error {
            PictureError::World(_) | PictureError::Size(_) => Self::BadInput(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

pub(super) fn run(terrain: &Terrain, options: &Screenshot) -> Result<(), Failure> {
    let path = &options.output;
    let view = match options.camera {
        Some([x, y, z, yaw, pitch]) => terrain.world().view.moved_to([x, y, z], yaw % 360.0, pitch),
        None => terrain.opening_view(),
    };
    let world = World { view, ..terrain.world().clone() };
    world.validate()?;
    // A screenshot given as the world is taken again as it was.
    let notes = options.source.world.as_deref().and_then(Notes::read);
    let is_panorama = options.panorama || notes.as_ref().is_some_and(|notes| notes.is_panorama);
    let old_size = notes.as_ref().filter(|notes| notes.is_panorama == is_panorama).map(|notes| notes.size);
    let size = options.size.or(old_size).unwrap_or(if is_panorama { PANORAMA_SIZE } else { DEFAULT_SIZE });
    let quality = options.quality.as_ref().or(notes.as_ref().and_then(|notes| notes.quality.as_ref()));
    let mut shot = Shot {
        is_panorama,
        has_window_detail: old_size == Some(size)
            && notes.as_ref().is_some_and(|notes| notes.has_window_detail),
        ..Shot::new(view, size, quality.and_then(|name| name.parse().ok()).unwrap_or(Quality::High))
    };
    check_size(size)?;
    if is_panorama && size[0] != 2 * size[1] {
        let [width, height] = size;
        return Err(Failure::BadInput(format!(
            "a panorama is twice as wide as it is high, such as 4096x2048, not {width}x{height}"
        )));
    }
    world.spare_raster(path).map_err(Failure::BadInput)?;
    check_destination(path, options.force)?;

    let (bar, wanted) = (Bar::new("Rendering"), shot.quality);
    let pixels = Offscreen::new(world.clone())?.render_within_memory(&mut shot, |share| {
        bar.show(share);
        Ok(())
    })?;
    drop(bar);
    shot.quality.shortfall(wanted).into_iter().for_each(note);
    let existing = if options.force { Existing::Replace } else { Existing::Refuse };
    let png = picture::encode(&pixels, &world.relative_to(atomic::folder_of(path)), &shot.notes());
    png.and_then(|png| atomic::write(path, &png, existing)).map_err(ExportError::writing(path))?;
    print(format!("{}\n", path.display()))
}

/// Checks that the file can be written, before the slow rendering.
fn check_destination(path: &Path, force: bool) -> Result<(), ExportError> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(ExportError::BadRequest(format!(
            "a screenshot is a PNG; end {} with .png",
            path.display()
        )));
    }
    if !force && path.symlink_metadata().is_ok() {
        return Err(ExportError::Exists(path.to_owned()));
    }
    let trial = std::fs::create_dir_all(atomic::folder_of(path)).and_then(|()| Staged::new(path));
    trial.map(drop).map_err(ExportError::writing(path))
}
