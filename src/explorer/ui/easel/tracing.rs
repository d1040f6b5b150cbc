//! Turns lines on the land into lines on the screen, with no more points than can be seen.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use bevy_egui::egui::Pos2;

use super::canvas::Canvas;
use crate::explorer::drawing::bounding_circle;
use crate::world::Stroke;

/// Points nearer together than this are left out, and legs longer than this are halved to follow the ground.
const SHORTEST_LEG_PT: f64 = 3.0;
const LONGEST_LEG_PT: f64 = 16.0;
/// Enough for the longest stroke on the closest view.
const MAX_HALVINGS: u32 = 28;
/// Points that project farther than this outside the canvas are left out.
const GUARD_BAND_PT: f32 = 2000.0;
/// The most points of all strokes in a frame. The strokes that look smallest are left out.
const MAX_POINTS: usize = 12_000;
const RING_SIDES: u32 = 48;
/// Handles are at least this far apart, so that the line between them can be gripped.
const HANDLE_SPACING_PT: f32 = 26.0;

/// The runs of a line that are in view. A run of one point is a dot.
#[derive(Default)]
pub(super) struct Trace {
    pub(super) runs: Vec<Vec<Pos2>>,
    is_open: bool,
}

impl Trace {
    pub(super) fn of_runs(runs: Vec<Vec<Pos2>>) -> Self {
        Self { runs, is_open: false }
    }

    pub(super) fn of_line(canvas: &dyn Canvas, points: &[[f64; 2]]) -> Self {
        let mut trace = Self::default();
        let Some(mut from) = points.first().copied().map(DVec2::from) else { return trace };
        trace.add(canvas, from);
        for (index, to) in points.iter().copied().map(DVec2::from).enumerate().skip(1) {
            if index + 1 == points.len() || from.distance(to) > SHORTEST_LEG_PT * canvas.metres_per_point(to)
            {
                trace.add_leg(canvas, std::mem::replace(&mut from, to), to, MAX_HALVINGS);
            }
        }
        trace
    }

    pub(super) fn of_ring(canvas: &dyn Canvas, centre: DVec2, radius_m: f64) -> Self {
        let corner =
            |side| centre + radius_m * DVec2::from_angle(TAU * f64::from(side) / f64::from(RING_SIDES));
        Self::of_line(canvas, &(0..=RING_SIDES).map(|side| corner(side).into()).collect::<Vec<_>>())
    }

    fn add_leg(&mut self, canvas: &dyn Canvas, from: DVec2, to: DVec2, halvings: u32) {
        let (middle, length_m) = (from.midpoint(to), from.distance(to));
        if halvings == 0 || length_m <= LONGEST_LEG_PT * canvas.metres_per_point(middle) {
            self.add(canvas, to);
        } else if canvas.may_show(middle, length_m) {
            self.add_leg(canvas, from, middle, halvings - 1);
            self.add_leg(canvas, middle, to, halvings - 1);
        } else {
            self.is_open = false;
            self.add(canvas, to);
        }
    }

    fn add(&mut self, canvas: &dyn Canvas, place: DVec2) {
        let point =
            canvas.to_screen(place).filter(|&point| canvas.rect().expand(GUARD_BAND_PT).contains(point));
        match (point, self.runs.last_mut().filter(|_| self.is_open)) {
            // A leg without length has no direction to be thick in.
            (Some(point), Some(run)) => run.extend(Some(point).filter(|point| run.last() != Some(point))),
            (Some(point), None) => self.runs.push(vec![point]),
            (None, _) => {}
        }
        self.is_open = point.is_some();
    }

    /// In egui points.
    pub(super) fn distance_to(&self, pointer: Pos2) -> f32 {
        let to_leg = |(&from, &to): (&Pos2, &Pos2)| {
            let share = (pointer - from).dot(to - from) / from.distance_sq(to).max(f32::MIN_POSITIVE);
            pointer.distance(from.lerp(to, share.clamp(0.0, 1.0)))
        };
        let legs = self.runs.iter().flat_map(|run| run.iter().zip(run.iter().skip(1).chain(run.last())));
        legs.map(to_leg).fold(f32::INFINITY, f32::min)
    }
}

/// The strokes in view with their indices: the selected one, and then those that look largest.
pub(super) fn trace_strokes(
    canvas: &dyn Canvas,
    strokes: &[Stroke],
    selected: Option<usize>,
) -> Vec<(usize, Trace)> {
    let size_pt = |(index, stroke): (usize, &Stroke)| {
        let (centre, radius_m) = bounding_circle(&stroke.points);
        let size_pt = (radius_m + stroke.radius) / canvas.metres_per_point(centre);
        let rank = if Some(index) == selected { f64::INFINITY } else { size_pt };
        canvas.may_show(centre, radius_m + stroke.radius).then_some((index, rank))
    };
    let mut in_view: Vec<_> = strokes.iter().enumerate().filter_map(size_pt).collect();
    in_view.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut points = 0;
    let traced = in_view.into_iter().map_while(|(index, _)| {
        let trace = (points < MAX_POINTS).then(|| Trace::of_line(canvas, &strokes[index].points))?;
        points += 1 + trace.runs.iter().map(Vec::len).sum::<usize>();
        Some((index, trace))
    });
    traced.collect()
}

/// The points of a stroke that can be gripped, with their indices. Both ends are among them.
pub(super) fn handles(canvas: &dyn Canvas, stroke: &Stroke) -> Vec<(usize, Pos2)> {
    let mut handles: Vec<(usize, Pos2)> = Vec::new();
    for (index, &point) in stroke.points.iter().enumerate() {
        let Some(at) = canvas.to_screen(point.into()).filter(|&at| canvas.rect().contains(at)) else {
            continue;
        };
        let is_clear = handles.last().is_none_or(|(_, last)| last.distance(at) >= HANDLE_SPACING_PT);
        if is_clear || index + 1 == stroke.points.len() {
            handles.push((index, at));
        }
    }
    handles
}
