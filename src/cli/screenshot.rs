//! The `screenshot` command.

use std::path::Path;

use super::arguments::Screenshot;
use super::outcome::{Failure, print};
use super::progress::Bar;
use crate::engine::{PictureError, Quality, render_picture};
use crate::export::ExportError;
use crate::export::atomic::{self, Existing, Staged};
use crate::export::picture::{self, Notes};
use crate::terrain::{Cancel, Terrain};
use crate::world::{View, World};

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
        Some([x, y, z, yaw, pitch]) => {
            View { fov: terrain.world().view.fov, ..View::new([x, y, z], yaw % 360.0, pitch) }
        }
        None => terrain.opening_view(),
    };
    let world = World { view, ..terrain.world().clone() };
    world.validate()?;
    // A screenshot given as the world is taken again as it was.
    let (size, quality) = options
        .source
        .world
        .as_deref()
        .and_then(Notes::read)
        .map(|notes| (notes.size, notes.quality))
        .unzip();
    let size = options.size.or(size).unwrap_or(DEFAULT_SIZE);
    let quality = options
        .quality
        .clone()
        .or(quality.flatten())
        .and_then(|name| name.parse().ok())
        .unwrap_or(Quality::High);
    check_destination(path, options.force)?;

    let bar = Bar::new("Rendering");
    let pixels = render_picture(&world, view, size, quality, &Cancel::new(), |share| bar.show(share))?;
    drop(bar);
    let existing = if options.force { Existing::Replace } else { Existing::Refuse };
    let png = picture::encode(&pixels, size, &world, &quality.to_string());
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
