//! The 3D view as a canvas: lines are draped over the ground and its water.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy::prelude::{Local, Res};
use bevy_egui::egui::{Pos2, Rect};

use super::canvas::{Canvas, CanvasKind};
use super::pointer::Easel;
use crate::engine::Ground;
use crate::explorer::camera::ScreenProjection;
use crate::explorer::drawing::{FrozenLand, first_hit, reach_m};
use crate::explorer::state::{CameraPose, UiElement};
use crate::explorer::ui::layout::WindowLayout;

/// Relief and perspective can make a circle look this many times as large as its distance says.
const CULLING_SLACK: f64 = 2.5;

struct LandCanvas<'a> {
    rect: Rect,
    projection: ScreenProjection,
    altitude_m: f64,
    curvature_per_m: f64,
    sea_level_m: f64,
    ground: &'a Ground<'a>,
    frozen: Option<&'a FrozenLand>,
}

pub(super) fn show(
    layout: Res<WindowLayout>,
    (pose, ground): (Res<CameraPose>, Ground),
    mut easel: Easel,
    mut frozen: Local<Option<FrozenLand>>,
) {
    if !easel.pen.is_on(CanvasKind::Land) {
        *frozen = None;
    }
    if !easel.is_open() || easel.visibility.shows(UiElement::LargeMap) {
        return;
    }
    let projection = ScreenProjection::new(&pose.view, layout.context().viewport_rect());
    let (eye, altitude_m) = (projection.eye, pose.altitude_m.max(1.0));
    let canvas = LandCanvas {
        rect: layout.viewport(),
        projection,
        altitude_m,
        curvature_per_m: ground.curvature_per_m(eye),
        sea_level_m: easel.document.world.sea_level_m(),
        ground: &ground,
        frozen: frozen.as_ref(),
    };
    easel.work_on(&layout.root, &canvas);
    if easel.pen.is_on(CanvasKind::Land) && frozen.is_none() {
        *frozen = Some(FrozenLand::new(eye.xz(), altitude_m, |at| ground.drawn_heights_at(at.x, at.y)));
    }
}

impl LandCanvas<'_> {
    fn heights_at(&self, place: DVec2) -> Option<[f64; 2]> {
        match self.frozen {
            Some(frozen) => frozen.heights_at(place),
            None => self.ground.drawn_heights_at(place.x, place.y),
        }
    }

    /// Distant land is drawn lower, as on a planet.
    fn drawn_surface_m(&self, place: DVec2) -> Option<f64> {
        Some(
            self.heights_at(place)?[1]
                - self.curvature_per_m * place.distance_squared(self.projection.eye.xz()),
        )
    }
}

impl Canvas for LandCanvas<'_> {
    fn kind(&self) -> CanvasKind {
        CanvasKind::Land
    }

    fn rect(&self) -> Rect {
        self.rect
    }

    fn to_screen(&self, place: DVec2) -> Option<Pos2> {
        self.projection.project(DVec3::new(place.x, self.drawn_surface_m(place)?, place.y))
    }

    fn place_at(&self, pointer: Pos2) -> Option<DVec2> {
        let direction = self.projection.ray_direction(pointer);
        first_hit(self.projection.eye, direction, reach_m(self.altitude_m), |place| {
            self.drawn_surface_m(place)
        })
    }

    fn metres_per_point(&self, place: DVec2) -> f64 {
        let distance_m = place.distance(self.projection.eye.xz()).hypot(self.altitude_m);
        distance_m * f64::from(self.projection.radians_per_point())
    }

    fn may_show(&self, centre: DVec2, radius_m: f64) -> bool {
        let reach_pt = (CULLING_SLACK * radius_m / self.metres_per_point(centre)) as f32;
        centre.distance(self.projection.eye.xz()) < CULLING_SLACK * radius_m
            || self.to_screen(centre).is_some_and(|at| self.rect.expand(reach_pt).contains(at))
    }

    fn ground_m(&self, place: DVec2) -> f64 {
        self.heights_at(place).map_or(self.sea_level_m, |[ground_m, _]| ground_m)
    }
}
