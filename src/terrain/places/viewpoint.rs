//! Chooses where to stand to see a place: on a ring around it, as low as a clear line of sight allows.

use glam::{DVec2, DVec3};

use super::{
    kind::PlaceKind,
    locate::Spot,
    map::{Map, best},
};
use crate::{
    erosion::{Cancel, Cancelled},
    terrain::stages::Terrain,
    world::View,
};

/// The ring's radius, in widths of what is framed, and the eyes that are tried on it.
const DISTANCE_WIDTHS: f64 = 0.8;
const BEARINGS: u32 = 24;
/// The map has this many samples from the place to the ring, and reaches this many times as far.
const RING_SAMPLES: usize = 24;
const MAP_RINGS: usize = 2;
/// The line of sight clears the ground by this grade, from the place outward. The first samples do not count.
const CLEARANCE_GRADE: f64 = 0.03;
const OWN_SAMPLES: usize = 3;
/// The ground this many degrees to either side of it, over the nearest share of the way, stays this grade
/// under the eye. So no hillside fills the frame.
const FOREGROUND_DEGREES: [f64; 5] = [-30.0, -15.0, 0.0, 15.0, 30.0];
const FOREGROUND_SHARE: f64 = 0.35;
const FOREGROUND_GRADE: f64 = 0.2;
/// The eye is this far over the ground under it, as a share of the distance, and over the tallest tree.
const EYE_SHARE: f64 = 0.04;
const TREE_TOPS_M: f64 = 45.0;
/// What a score loses for each unit of grade over the wanted one, and gains for facing the place's front, for
/// having the sun to one side and behind, and for each unit of grade that the land beyond rises.
const STEEPNESS_COST: f64 = 4.0;
const FRONT_GAIN: f64 = 0.9;
const LIGHT_GAIN: f64 = 0.6;
const BACKDROP_GAIN: f64 = 2.0;
/// The best light comes from this many degrees behind the eye's shoulder. Beyond the second, it is in the picture.
const BEST_LIGHT_DEGREES: f64 = 65.0;
const GLARE_DEGREES: f64 = 130.0;
/// The place lies this many degrees under the middle of the picture, if the view is steep enough.
const SKY_ROOM_DEGREES: f64 = 7.0;

/// How steeply each kind of place is best looked down on.
fn wanted_grade(kind: PlaceKind) -> f64 {
    match kind {
        PlaceKind::Peak | PlaceKind::SeaCliff | PlaceKind::Waterfall | PlaceKind::Cave => 0.1,
        PlaceKind::Dunes | PlaceKind::Glacier => 0.16,
        PlaceKind::Lake | PlaceKind::Canyon => 0.2,
        PlaceKind::RiverMouth => 0.24,
        PlaceKind::Volcano => 0.42,
    }
}

/// The unit vector along a compass bearing.
pub(super) fn bearing(degrees: f64) -> DVec2 {
    let (east, north) = libm::sincos(degrees.to_radians());
    DVec2::new(east, -north)
}

/// `sun_degrees` is the bearing of the sun.
pub(super) fn view_of(
    terrain: &Terrain,
    kind: PlaceKind,
    spot: &Spot,
    sun_degrees: f64,
    cancel: &Cancel,
) -> Result<View, Cancelled> {
    let fov = terrain.world().view.fov;
    if let Some(view) = spot.view {
        return Ok(View { fov, ..view });
    }
    let distance_m = DISTANCE_WIDTHS * spot.width_m;
    let cell_m = distance_m / RING_SAMPLES as f64;
    let map = Map::around(terrain, spot.place, cell_m, MAP_RINGS * RING_SAMPLES, cancel)?;
    let ring = Ring { map: &map, spot, kind, distance_m, sun_degrees };
    let degrees = (0..BEARINGS).map(|index| f64::from(index * 360 / BEARINGS));
    let (from, _) = best(degrees, |&from| Some(ring.score(from) as f32)).unwrap_or_default();
    let eye = (spot.place + bearing(from) * distance_m).round();

    let under = Map::around(terrain, eye, (cell_m / 4.0).min(TREE_TOPS_M), 3, cancel)?;
    let trees_m =
        if terrain.world().plants.density > 0.0 { TREE_TOPS_M * terrain.world().plants.size } else { 0.0 };
    let least_m = f64::from(under.range_m(under.inner(0))[1]) + trees_m.max(EYE_SHARE * distance_m).max(2.0);
    let eye = DVec3::new(eye.x, ring.eye_height_m(from).max(least_m).ceil(), eye.y);
    let down = libm::atan2(eye.y - f64::from(spot.height_m + spot.middle_m), distance_m).to_degrees();
    let pitch = (SKY_ROOM_DEGREES.min(0.5 * down.max(0.0)) - down).round();
    Ok(View { fov, ..View::new(eye.into(), (from + 180.0) % 360.0, pitch) })
}

struct Ring<'a> {
    map: &'a Map,
    spot: &'a Spot,
    kind: PlaceKind,
    distance_m: f64,
    sun_degrees: f64,
}

impl Ring<'_> {
    /// The ground along a line from a place, with the distance to each sample.
    fn profile(
        &self,
        from: DVec2,
        degrees: f64,
        samples: std::ops::RangeInclusive<usize>,
    ) -> impl Iterator<Item = (f64, f64)> {
        let way = bearing(degrees);
        samples.map(move |step| {
            let metres = step as f64 * self.map.grid.cell();
            (metres, f64::from(self.map.top_at(from + way * metres)))
        })
    }

    fn middle_m(&self) -> f64 {
        f64::from(self.spot.height_m + self.spot.middle_m)
    }

    /// The lowest eye on a bearing from the place that sees it well.
    fn eye_height_m(&self, from: f64) -> f64 {
        let (place, seen_m) = (self.spot.place, f64::from(self.spot.height_m));
        // A volcano's crater is hidden by its own rim.
        let first = if self.kind == PlaceKind::Volcano { RING_SAMPLES / 2 } else { OWN_SAMPLES };
        let clear = self.profile(place, from, first..=RING_SAMPLES).map(|(metres, ground)| {
            seen_m + ((ground - seen_m) / metres + CLEARANCE_GRADE) * self.distance_m
        });
        let (eye, near) =
            (place + bearing(from) * self.distance_m, (FOREGROUND_SHARE * RING_SAMPLES as f64) as usize);
        let foreground = FOREGROUND_DEGREES
            .into_iter()
            .flat_map(|aside| self.profile(eye, from + 180.0 + aside, 0..=near));
        let over = foreground.map(|(metres, ground)| ground + FOREGROUND_GRADE * metres);
        clear.chain(over).fold(self.middle_m() + wanted_grade(self.kind) * self.distance_m, f64::max)
    }

    fn score(&self, from: f64) -> f64 {
        let grade = (self.eye_height_m(from) - self.middle_m()) / self.distance_m;
        let front = self.spot.front.map_or(0.0, |front| {
            // A canyon is seen as well from either end.
            if self.kind == PlaceKind::Canyon {
                front.dot(bearing(from)).abs()
            } else {
                front.dot(bearing(from))
            }
        });
        let from_sun = bearing(from).angle_to(bearing(self.sun_degrees)).abs();
        let glare = if from_sun > GLARE_DEGREES.to_radians() { 1.0 } else { 0.0 };
        let light = libm::cos(from_sun - BEST_LIGHT_DEGREES.to_radians()) - glare;
        let beyond = self.profile(self.spot.place, from + 180.0, 1..=MAP_RINGS * RING_SAMPLES);
        let backdrop = beyond
            .map(|(metres, ground)| (ground - self.middle_m()) / (self.distance_m + metres))
            .fold(0.0, f64::max);
        FRONT_GAIN * front + LIGHT_GAIN * light + BACKDROP_GAIN * backdrop.min(0.3)
            - STEEPNESS_COST * (grade - wanted_grade(self.kind))
    }
}
