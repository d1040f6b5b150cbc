//! The line that a brush leaves while it is held down.

use bevy::math::DVec2;

use super::line::{simplified, stored};
use crate::world::{Stroke, Tool};

/// A point is added when the pointer has moved this share of the radius, and this far on the screen.
const SPACING_RADII: f64 = 0.3;
const SPACING_PT: f64 = 4.0;
/// The finished line strays from those points by this share of the radius, or by what the screen cannot show.
const TOLERANCE_RADII: f64 = 0.05;
const TOLERANCE_PT: f64 = 0.75;
/// A river whose end is higher than its start by more than this was drawn uphill.
const UPHILL_M: f64 = 0.5;

/// Where the pointer is on the land.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) place: DVec2,
    /// The scale of the screen there, for one egui point.
    pub(crate) metres_per_point: f64,
}

pub(super) struct Trail {
    /// With its points in the order in which they were drawn.
    drawn: Stroke,
    /// The points run against the river's flow.
    is_reversed: bool,
    /// Whether the ground decides that.
    finds_downhill: bool,
    /// The last point follows the pointer, and none is added.
    is_straight: bool,
    /// The pointer, if it has left the last point but not gone far enough for another.
    tip: Option<[f64; 2]>,
    finest_metres_per_point: f64,
}

impl Trail {
    pub(super) fn new(dab: Stroke, spot: Spot) -> Self {
        Self {
            finds_downhill: dab.tool == Tool::River,
            drawn: dab,
            is_reversed: false,
            is_straight: false,
            tip: None,
            finest_metres_per_point: spot.metres_per_point,
        }
    }

    /// A stroke with one more straight leg. `earlier` is the trail that left it, if it is unchanged since.
    pub(super) fn continuing(stroke: &Stroke, earlier: Option<&Self>, spot: Spot) -> Self {
        let mut trail = Self { is_straight: true, finds_downhill: false, ..Self::new(stroke.clone(), spot) };
        if let Some(earlier) = earlier {
            (trail.is_reversed, trail.finds_downhill) = (earlier.is_reversed, earlier.finds_downhill);
            trail.drawn = trail.stroke();
        }
        trail.drawn.points.push(stored(spot.place));
        trail
    }

    /// Returns whether the line has changed.
    pub(super) fn follow(&mut self, spot: Spot) -> bool {
        let Some(last) = self.drawn.points.last_mut() else { return false };
        let (point, moved_m) = (stored(spot.place), spot.place.distance((*last).into()));
        let is_shown = point != *last && moved_m >= SPACING_PT * spot.metres_per_point;
        self.finest_metres_per_point = self.finest_metres_per_point.min(spot.metres_per_point);
        self.tip = None;
        if !is_shown {
            return false;
        }
        if self.is_straight {
            *last = point;
        } else if moved_m >= SPACING_RADII * self.drawn.radius {
            self.drawn.points.push(point);
        } else {
            self.tip = Some(point);
        }
        self.tip.is_none()
    }

    /// Ends the line at the pointer, and drops the points that it does not need.
    pub(super) fn finish(&mut self) {
        self.drawn.points.extend(self.tip.take());
        self.drawn.points.dedup();
        if !self.is_straight {
            let tolerance_m =
                (TOLERANCE_RADII * self.drawn.radius).max(TOLERANCE_PT * self.finest_metres_per_point);
            self.drawn.points = simplified(&self.drawn.points, tolerance_m);
        }
    }

    /// Lets a river flow from its higher end.
    pub(super) fn point_downhill(&mut self, ground_m: impl Fn(DVec2) -> f64) {
        if let (true, [first, .., last]) = (self.finds_downhill, &self.drawn.points[..]) {
            self.is_reversed = ground_m((*last).into()) > ground_m((*first).into()) + UPHILL_M;
        }
    }

    pub(super) fn last_drawn(&self) -> Option<&[f64; 2]> {
        self.drawn.points.last()
    }

    pub(super) fn stroke(&self) -> Stroke {
        let mut stroke = self.drawn.clone();
        if self.is_reversed {
            stroke.points.reverse();
        }
        stroke
    }
}
