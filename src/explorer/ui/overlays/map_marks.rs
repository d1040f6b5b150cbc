//! What is marked on the map: the camera, bookmarks and places.

use bevy::math::DVec2;
use bevy_egui::egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use crate::explorer::ui::theme::{self, ACCENT, DARK_BG, WATER};
use crate::terrain::{Place, PlaceKind};
use crate::world::{Bookmark, View};

const PLACE_RADIUS_PT: f32 = 5.0;
/// A place is pointed at from this near.
const POINTING_PT: f32 = 9.0;
const WEDGE_PT: f32 = 36.0;

/// Where the world's x and z lie on the screen.
pub(super) struct Projection {
    pub(super) rect: Rect,
    pub(super) centre: DVec2,
    pub(super) points_per_metre: f64,
}

impl Projection {
    pub(super) fn to_screen(&self, place: DVec2) -> Pos2 {
        self.rect.center() + Vec2::from(((place - self.centre) * self.points_per_metre).as_vec2().to_array())
    }

    pub(super) fn to_world(&self, point: Pos2) -> DVec2 {
        let offset = point - self.rect.center();
        self.centre + DVec2::new(offset.x.into(), offset.y.into()) / self.points_per_metre
    }
}

fn colour(kind: PlaceKind) -> Color32 {
    match kind {
        PlaceKind::Waterfall | PlaceKind::Lake | PlaceKind::RiverMouth | PlaceKind::Glacier => WATER,
        PlaceKind::Canyon | PlaceKind::Dunes | PlaceKind::Volcano => theme::ERROR,
        _ => Color32::WHITE,
    }
}

/// Marks each with a diamond and, if `are_named`, with its kind where there is room.
/// Gives the one at the pointer.
pub(super) fn places(
    painter: &Painter,
    projection: &Projection,
    places: &[Place],
    pointer: Option<Pos2>,
    are_named: bool,
) -> Option<Place> {
    let placed = places.iter().map(|place| (place, projection.to_screen(DVec2::new(place.x, place.z))));
    let shown: Vec<(&Place, Pos2)> = placed.filter(|(_, at)| projection.rect.contains(*at)).collect();
    let mut taken: Vec<Rect> =
        shown.iter().map(|(_, at)| Rect::from_center_size(*at, Vec2::splat(PLACE_RADIUS_PT))).collect();
    for &(place, at) in &shown {
        let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| at + PLACE_RADIUS_PT * way);
        painter.add(Shape::convex_polygon(corners.into(), colour(place.kind), Stroke::new(1.2, DARK_BG)));
        let name = painter.layout_no_wrap(place.kind.label().into(), theme::small_font(), Color32::WHITE);
        let beside = |(anchor, side): (Align2, f32)| {
            anchor.anchor_size(at + vec2(side * 2.0 * PLACE_RADIUS_PT, 0.0), name.size())
        };
        let is_free = |text: &Rect| {
            projection.rect.contains_rect(*text)
                && !taken.iter().any(|other| other.intersects(text.expand(3.0)))
        };
        let room =
            [(Align2::LEFT_CENTER, 1.0), (Align2::RIGHT_CENTER, -1.0)].map(beside).into_iter().find(is_free);
        if let Some(text) = room.filter(|_| are_named) {
            painter.rect_filled(text.expand2(vec2(3.0, 1.0)), 3, Color32::from_black_alpha(150));
            painter.galley(text.min, name, Color32::WHITE);
            taken.push(text.expand2(vec2(3.0, 0.0)));
        }
    }
    let pointer = pointer?;
    let near = shown.into_iter().filter(|(_, at)| at.distance(pointer) < POINTING_PT);
    near.min_by(|a, b| a.1.distance(pointer).total_cmp(&b.1.distance(pointer))).map(|(place, _)| *place)
}

pub(super) fn bookmarks(painter: &Painter, projection: &Projection, bookmarks: &[Bookmark]) {
    for Bookmark { view, .. } in bookmarks {
        painter.circle(projection.to_screen(DVec2::new(view.x, view.z)), 3.0, ACCENT, (1.0, DARK_BG));
    }
}

/// A dot with a wedge for the camera's field of view. `aspect` is the window's width over its height.
pub(super) fn camera(painter: &Painter, projection: &Projection, view: &View, aspect: f32) {
    let (at, heading) = (projection.to_screen(DVec2::new(view.x, view.z)), view.yaw.to_radians() as f32);
    let half_fov = (((view.fov / 2.0).to_radians().tan() as f32) * aspect).atan();
    let arc = (-6..=6_i8)
        .map(|step| heading + half_fov * f32::from(step) / 6.0)
        .map(|angle| at + WEDGE_PT * vec2(angle.sin(), -angle.cos()));
    let wedge = [at].into_iter().chain(arc).collect();
    painter.add(Shape::convex_polygon(
        wedge,
        Color32::from_white_alpha(80),
        Stroke::new(1.2, Color32::WHITE),
    ));
    painter.circle(at, 4.0, Color32::WHITE, Stroke::new(1.5, DARK_BG));
}

pub(super) fn north(painter: &Painter, map: Rect) {
    let at = map.center_top() + vec2(0.0, 10.0);
    painter.circle_filled(at, 7.0, Color32::from_black_alpha(150));
    painter.text(at, Align2::CENTER_CENTER, "N", theme::small_font(), Color32::WHITE);
}
