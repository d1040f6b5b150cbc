//! The map as a canvas for strokes.

use bevy::math::DVec2;
use bevy_egui::egui::{Pos2, Rect};

use super::map_marks::Projection;
use crate::explorer::ui::easel::{Canvas, CanvasKind};
use crate::terrain::Terrain;

pub(super) struct MapCanvas<'a> {
    pub(super) kind: CanvasKind,
    pub(super) projection: &'a Projection,
    pub(super) terrain: &'a Terrain,
    /// The map's own, whose erosion is in the cache.
    pub(super) cell_m: f64,
}

impl Canvas for MapCanvas<'_> {
    fn kind(&self) -> CanvasKind {
        self.kind
    }

    fn rect(&self) -> Rect {
        self.projection.rect
    }

    fn to_screen(&self, place: DVec2) -> Option<Pos2> {
        Some(self.projection.to_screen(place))
    }

    fn place_at(&self, pointer: Pos2) -> Option<DVec2> {
        Some(self.projection.to_world(pointer))
    }

    fn metres_per_point(&self, _: DVec2) -> f64 {
        self.projection.points_per_metre.recip()
    }

    fn may_show(&self, centre: DVec2, radius_m: f64) -> bool {
        let radius_pt = (radius_m * self.projection.points_per_metre) as f32;
        self.rect().expand(radius_pt).contains(self.projection.to_screen(centre))
    }

    fn ground_m(&self, place: DVec2) -> f64 {
        self.terrain.sample(place.x, place.y, self.cell_m).height_m.into()
    }
}
