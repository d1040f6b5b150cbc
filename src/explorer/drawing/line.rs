//! The geometry of a stroke's line: rounding, Douglas-Peucker simplification and distances.

use bevy::math::DVec2;

use crate::world::Stroke;

/// Keeps world files short. Adding zero turns -0 into 0.
pub(super) fn to_decimetres(metres: f64) -> f64 {
    (metres * 10.0).round() / 10.0 + 0.0
}

pub(super) fn stored(place: DVec2) -> [f64; 2] {
    place.to_array().map(to_decimetres)
}

fn distance_to_leg(place: DVec2, from: [f64; 2], to: [f64; 2]) -> f64 {
    let (offset, leg) = (place - DVec2::from(from), DVec2::from(to) - DVec2::from(from));
    offset.distance(leg * (offset.dot(leg) / leg.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
}

pub(super) fn distance_to_line(place: DVec2, points: &[[f64; 2]]) -> f64 {
    let legs = points.iter().zip(points.iter().skip(1).chain(points.last()));
    legs.map(|(&from, &to)| distance_to_leg(place, from, to)).fold(f64::INFINITY, f64::min)
}

/// The points that keep the line within `tolerance_m` of all of them. Both ends stay.
pub(super) fn simplified(points: &[[f64; 2]], tolerance_m: f64) -> Vec<[f64; 2]> {
    let mut kept: Vec<_> = points.first().copied().into_iter().collect();
    // A stack, because a long line could nest too deeply for recursion.
    let mut spans = if points.len() > 1 { vec![(0, points.len() - 1)] } else { Vec::new() };
    while let Some((first, last)) = spans.pop() {
        let gap_m = |index: usize| distance_to_leg(points[index].into(), points[first], points[last]);
        let gaps = (first + 1..last).map(|index| (index, gap_m(index)));
        match gaps.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, gap_m)| *gap_m > tolerance_m) {
            Some((farthest, _)) => spans.extend([(farthest, last), (first, farthest)]),
            None => kept.push(points[last]),
        }
    }
    kept
}

/// The centre and the radius of a circle around all the points.
pub(crate) fn bounding_circle(points: &[[f64; 2]]) -> (DVec2, f64) {
    let (min, max) = points
        .iter()
        .fold((DVec2::MAX, DVec2::MIN), |(min, max), &point| (min.min(point.into()), max.max(point.into())));
    (min.midpoint(max), min.distance(max) / 2.0)
}

/// The index of the narrowest stroke that covers a place, so that a road on a mountain can be picked.
pub(crate) fn stroke_over(strokes: &[Stroke], place: DVec2) -> Option<usize> {
    let covers = |(_, stroke): &(usize, &Stroke)| distance_to_line(place, &stroke.points) <= stroke.radius;
    let latest_first = strokes.iter().enumerate().rev().filter(covers);
    latest_first.min_by(|a, b| a.1.radius.total_cmp(&b.1.radius)).map(|(index, _)| index)
}
