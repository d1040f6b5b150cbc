//! Finds a camera over a raster that shows as much of its relief as it can.
//!
//! From each of a lattice of places, rays are marched in every direction. A ray scores the rise and fall of
//! the ground that it can see, and a view scores the rays that it spans.

use std::f64::consts::TAU;

use super::fit::datum_share;
use crate::raster::Dem;
use crate::world::{SourceMode, View, World};

const PLACES_A_SIDE: usize = 12;
const HEADINGS: usize = 24;
/// On each side of a view's own heading: 30°.
const SIDE_RAYS: usize = 2;
const STEPS: usize = 64;
/// How far a ray goes, as a share of the raster's longer side, and at most. Haze hides more.
const REACH_SHARE: f64 = 0.7;
const MAX_REACH_M: f64 = 20_000.0;
/// The camera's height over the ground around it, as a share of the reach, and at least: above any tree.
const CLEARANCE_SHARE: f64 = 0.03;
const MIN_CLEARANCE_M: f64 = 60.0;
const PITCH_LIMITS_DEG: [f64; 2] = [-20.0, -3.0];
/// The slope of the line of sight at the bottom of a picture: about 30° down.
const LOWEST_SLOPE: f64 = -0.6;

/// What one ray sees.
#[derive(Clone, Copy, Default)]
struct Sight {
    relief_m: f64,
    /// The sum of each piece of relief times the slope of the line of sight to it.
    slope_moment_m: f64,
}

/// `highest_m` is the raster's highest ground, above the sea.
pub(super) fn over_relief(dem: &Dem, world: &World, highest_m: f64) -> View {
    let [north_west, south_east] = dem.bounds();
    let extent_m = [0, 1].map(|axis| south_east[axis] - north_west[axis]);
    let reach_m = (REACH_SHARE * extent_m[0].max(extent_m[1])).min(MAX_REACH_M);
    let clearance_m = (CLEARANCE_SHARE * reach_m).max(MIN_CLEARANCE_M);
    let datum_m = datum_share() * world.shape.height;
    let sea_m = world.sea_level_m() - datum_m;
    // A sketch does not say where its peaks will stand, so the camera stays above them all.
    let floor_m = if world.source.mode == SourceMode::Sketch { highest_m.max(sea_m) } else { sea_m };

    let mut best = (f64::NEG_INFINITY, world.view);
    for index in 0..PLACES_A_SIDE * PLACES_A_SIDE {
        let shares = [index % PLACES_A_SIDE, index / PLACES_A_SIDE]
            .map(|step| (step as f64 + 0.5) / PLACES_A_SIDE as f64);
        let place = [0, 1].map(|axis| north_west[axis] + shares[axis] * extent_m[axis]);
        let around = (0..HEADINGS).map(|heading| ahead(place, heading, clearance_m)).chain([place]);
        let eye_m = around.map(|place| surface_m(dem, place, 0.0)).fold(floor_m, f64::max) + clearance_m;
        let sights: [Sight; HEADINGS] =
            std::array::from_fn(|heading| march(dem, place, eye_m, heading, reach_m));
        for heading in 0..HEADINGS {
            let spanned =
                (0..=2 * SIDE_RAYS).map(|ray| sights[(heading + HEADINGS - SIDE_RAYS + ray) % HEADINGS]);
            // Square roots favour a view that is filled from side to side.
            let score: f64 = spanned.clone().map(|sight| sight.relief_m.sqrt()).sum();
            if score > best.0 {
                let relief_m: f64 = spanned.clone().map(|sight| sight.relief_m).sum();
                let slope =
                    spanned.map(|sight| sight.slope_moment_m).sum::<f64>() / relief_m.max(f64::MIN_POSITIVE);
                let pitch =
                    libm::atan(slope).to_degrees().round().clamp(PITCH_LIMITS_DEG[0], PITCH_LIMITS_DEG[1]);
                let position = [place[0], (datum_m + eye_m).round(), place[1]];
                let position = position.map(|metres| (metres * 100.0).round() / 100.0);
                best = (score, world.view.moved_to(position, (360 * heading / HEADINGS) as f64, pitch));
            }
        }
    }
    best.1
}

/// The ground or the sea, whichever is higher.
fn surface_m(dem: &Dem, place: [f64; 2], detail_m: f64) -> f64 {
    f64::from(dem.height_at(place, detail_m)).max(0.0)
}

fn ahead([x, z]: [f64; 2], heading: usize, distance_m: f64) -> [f64; 2] {
    let (east, north) = libm::sincos(TAU * heading as f64 / HEADINGS as f64);
    [x + east * distance_m, z - north * distance_m]
}

fn march(dem: &Dem, from: [f64; 2], eye_m: f64, heading: usize, reach_m: f64) -> Sight {
    let ([north_west, south_east], step_m) = (dem.bounds(), reach_m / STEPS as f64);
    let (mut sight, mut horizon) = (Sight::default(), f64::NEG_INFINITY);
    let mut last_m = surface_m(dem, from, step_m);
    for step in 1..=STEPS {
        let distance_m = step as f64 * step_m;
        let place = ahead(from, heading, distance_m);
        if (0..2).any(|axis| place[axis] < north_west[axis] || place[axis] > south_east[axis]) {
            break;
        }
        let height_m = surface_m(dem, place, step_m);
        let slope = (height_m - eye_m) / distance_m;
        // Ground that is steeply below the camera is out of the picture.
        if slope > horizon && slope > LOWEST_SLOPE {
            let relief_m = (height_m - last_m).abs();
            sight.relief_m += relief_m;
            sight.slope_moment_m += relief_m * slope;
        }
        (horizon, last_m) = (horizon.max(slope), height_m);
    }
    sight
}
