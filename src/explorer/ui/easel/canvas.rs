//! What strokes need of a picture of the land to be drawn on it.

use bevy::math::DVec2;
use bevy_egui::egui::{Pos2, Rect};

use crate::explorer::drawing::Spot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CanvasKind {
    Land,
    SmallMap,
    LargeMap,
}

/// Places are x and z in metres, and the screen is in egui points.
pub(crate) trait Canvas {
    fn kind(&self) -> CanvasKind;

    fn rect(&self) -> Rect;

    /// `None` behind the camera, and where there is no land.
    fn to_screen(&self, place: DVec2) -> Option<Pos2>;

    /// `None` in the sky.
    fn place_at(&self, pointer: Pos2) -> Option<DVec2>;

    fn metres_per_point(&self, place: DVec2) -> f64;

    /// False only if nothing of this circle is in view.
    fn may_show(&self, centre: DVec2, radius_m: f64) -> bool;

    /// The height of the ground. During a drag, it is that from before the drag.
    fn ground_m(&self, place: DVec2) -> f64;

    fn spot_at(&self, pointer: Pos2) -> Option<Spot> {
        let place = self.place_at(pointer).filter(|_| self.rect().contains(pointer))?;
        Some(Spot { place, metres_per_point: self.metres_per_point(place) })
    }
}
