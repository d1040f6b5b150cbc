//! One picture from one call.

use super::{
    error::{PictureError, check_size},
    renderer::Offscreen,
    shot::Shot,
};
use crate::{
    engine::quality::Quality,
    terrain::Cancel,
    world::{View, World},
};

/// Draws a world as RGB bytes, in rows from the top, once all its land is made.
///
/// A view with `auto` set is replaced by the opening view. `progress` gets shares from 0 to 1.
/// `cancel` stops it once the tile of 1280 x 720 pixels that is being drawn is done.
/// The call blocks, needs no window and no Bevy `App`, and may be made from any thread. It starts
/// Bevy's global task pools if no app has, so make an app that sizes them first.
pub fn render_picture(
    world: &World,
    view: View,
    size: [u32; 2],
    quality: Quality,
    cancel: &Cancel,
    mut progress: impl FnMut(f32),
) -> Result<Vec<u8>, PictureError> {
    let mut world = world.clone();
    world.view = view;
    world.validate()?;
    check_size(size)?;
    let mut offscreen = Offscreen::new(world)?;
    let shot = Shot::new(offscreen.terrain().opening_view(), size, quality);
    offscreen.render(&shot, |share| {
        progress(share);
        cancel.check()
    })
}
