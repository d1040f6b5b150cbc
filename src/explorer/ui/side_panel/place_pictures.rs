//! Thumbnails of places: a map of each at first, then its view, rendered from one set-up.

use std::sync::mpsc::{Receiver, Sender, channel};

use bevy_egui::egui::{ColorImage, Context, TextureHandle, TextureOptions};

use crate::engine::{Offscreen, Quality, Shot};
use crate::explorer::job::Job;
use crate::explorer::ui::map_texture::{self, MapKey};
use crate::terrain::{Cancel, Grid, Place, Terrain};

pub(super) const PLACE_PIXELS: [usize; 2] = [272, 160];
/// A map has this many times fewer pixels each way, and is this many times as wide as its view is far.
const MAP_SHRINK: usize = 2;
const MAP_DISTANCES: f64 = 2.0;
/// The oldest pictures are dropped beyond this many.
const MAX_PICTURES: usize = 200;

struct Picture {
    place: Place,
    texture: TextureHandle,
    is_rendered: bool,
}

#[derive(Default)]
pub(super) struct PlacePictures {
    world: Option<MapKey>,
    /// Oldest first.
    pictures: Vec<Picture>,
    painter: Option<(Job<()>, Receiver<Picture>)>,
    /// Rendering has failed, so the maps stay.
    has_no_renderer: bool,
    /// The places that the painter was given.
    ordered: Vec<Place>,
}

impl PlacePictures {
    pub(super) fn of(&self, place: &Place) -> Option<&TextureHandle> {
        self.pictures.iter().rfind(|picture| picture.place == *place).map(|picture| &picture.texture)
    }

    fn is_rendered(&self, place: &Place) -> bool {
        self.pictures.iter().any(|picture| picture.place == *place && picture.is_rendered)
    }

    /// Call it in every frame that shows `places`. New work begins only if `may_start`.
    pub(super) fn update(
        &mut self,
        context: &Context,
        terrain: &Terrain,
        key: MapKey,
        places: &[Place],
        may_start: bool,
    ) {
        let world = Some(key);
        if self.world != world {
            *self = Self { world, ..Self::default() };
        }
        if let Some((job, finished)) = &self.painter {
            let is_done = job.is_done();
            self.pictures.extend(finished.try_iter());
            self.pictures.drain(..self.pictures.len().saturating_sub(MAX_PICTURES));
            if is_done {
                self.has_no_renderer |= !self.ordered.iter().all(|place| self.is_rendered(place));
                self.painter = None;
            }
        }
        let is_wanted =
            |place: &&Place| self.of(place).is_none() || !(self.has_no_renderer || self.is_rendered(place));
        let wanted: Vec<Place> = places.iter().filter(is_wanted).copied().collect();
        if may_start && self.painter.is_none() && !wanted.is_empty() {
            let (context, terrain, (sender, finished)) = (context.clone(), terrain.clone(), channel());
            self.ordered.clone_from(&wanted);
            let paint = move |cancel: &Cancel| _ = paint(&context, &terrain, &wanted, &sender, cancel);
            self.painter = Some((Job::start(paint), finished));
        }
    }
}

/// None if it was cancelled, or could not render.
fn paint(
    context: &Context,
    terrain: &Terrain,
    places: &[Place],
    finished: &Sender<Picture>,
    cancel: &Cancel,
) -> Option<()> {
    let [width, height] = PLACE_PIXELS.map(|side| side / MAP_SHRINK);
    for &place in places {
        let cell = MAP_DISTANCES * (place.view.x - place.x).hypot(place.view.z - place.z) / width as f64;
        let grid = Grid::new([place.x, place.z], cell, 1, 1).window(
            -(width as i64) / 2,
            -(height as i64) / 2,
            width,
            height,
        );
        let texture = map_texture::shaded(context, terrain, &grid, cancel).ok()?;
        finished.send(Picture { place, texture, is_rendered: false }).ok()?;
    }
    let mut offscreen = Offscreen::new(terrain.world().clone()).ok()?;
    for &place in places {
        let shot = Shot::new(place.view, PLACE_PIXELS.map(|side| side as u32), Quality::Low);
        let image = ColorImage::from_rgb(PLACE_PIXELS, &offscreen.render(&shot, |_| cancel.check()).ok()?);
        let texture = context.load_texture("place", image, TextureOptions::LINEAR);
        finished.send(Picture { place, texture, is_rendered: true }).ok()?;
    }
    Some(())
}
