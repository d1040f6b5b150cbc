//! Cuts centre lines to a region, and adds points along them.

use glam::DVec2;

use crate::erosion::CentrePoint;
use crate::export::ground::{Footing, Ground};
use crate::terrain::{Cancel, Cancelled};
use crate::world::Tool;

/// Points are set farther apart if all drawn lines together would get more than this many.
const MAX_ADDED_POINTS: f64 = 1.0e6;

pub(in crate::export) type Line = Vec<CentrePoint>;

/// The lines of a tool's strokes within the area, with points at most `spacing_cells` apart.
pub(in crate::export) fn drawn(ground: &Ground, tool: Tool, spacing_cells: f64) -> Vec<Line> {
    let whole = ground.terrain.drawn_lines(tool, &ground.area);
    let lines: Vec<_> = whole.iter().flat_map(|line| clipped(line, ground.area.bounds())).collect();
    let length_m = |ends: &[CentrePoint]| ends[0].place.distance(ends[1].place);
    let total_m: f64 = lines.iter().flat_map(|line| line.windows(2)).map(length_m).sum();
    let spacing_m = (spacing_cells * ground.area.cell()).max(total_m / MAX_ADDED_POINTS);
    let divided = |line: &Line| {
        let added = line.windows(2).flat_map(|ends| {
            let steps = (length_m(ends) / spacing_m).ceil() as u32;
            (1..=steps).map(move |step| between(ends, f64::from(step) / f64::from(steps)))
        });
        [line[0]].into_iter().chain(added).collect()
    };
    lines.iter().map(divided).collect()
}

fn between(ends: &[CentrePoint], share: f64) -> CentrePoint {
    let mix = |from: f32, to: f32| from + (to - from) * share as f32;
    CentrePoint {
        place: ends[0].place.lerp(ends[1].place, share),
        width_m: mix(ends[0].width_m, ends[1].width_m),
        area_m2: mix(ends[0].area_m2, ends[1].area_m2),
    }
}

/// The parts of a line within a box, by the Liang-Barsky method.
pub(super) fn clipped(line: &[CentrePoint], [low, high]: [DVec2; 2]) -> Vec<Line> {
    let (mut parts, mut is_inside): (Vec<Line>, _) = (Vec::new(), false);
    for ends in line.windows(2).filter(|ends| ends[0].place != ends[1].place) {
        let (start, chord) = (ends[0].place, ends[1].place - ends[0].place);
        let (mut enters, mut leaves) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            // Along an axis these are infinite. On the box's very edge one is NaN, and sets no limit.
            let [near, far] = if chord[axis] < 0.0 { [high, low] } else { [low, high] }
                .map(|side| (side - start)[axis] / (chord[axis] + 0.0));
            (enters, leaves) = (enters.max(near), leaves.min(far));
        }
        if enters < leaves {
            let point = |share: f64| {
                let point = between(ends, share);
                CentrePoint { place: point.place.clamp(low, high), ..point }
            };
            match parts.last_mut().filter(|_| is_inside) {
                Some(part) => part.push(point(leaves)),
                None => parts.push(vec![point(enters), point(leaves)]),
            }
        }
        is_inside = enters < leaves && leaves == 1.0;
    }
    parts
}

pub(super) fn with_footings(
    ground: &Ground,
    lines: Vec<Line>,
    cancel: &Cancel,
) -> Result<Vec<Vec<(CentrePoint, Footing)>>, Cancelled> {
    let places: Vec<_> = lines.iter().flatten().map(|point| point.place).collect();
    let mut footings = ground.footings(&places, cancel)?.into_iter();
    Ok(lines.into_iter().map(|line| line.into_iter().zip(&mut footings).collect()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_where_it_leaves_the_box_and_kept_along_its_edge() {
        let cut = |places: &[[f64; 2]]| -> Vec<Vec<[f64; 2]>> {
            let line: Line = places
                .iter()
                .map(|&place| CentrePoint { place: place.into(), width_m: 1.0, area_m2: 0.0 })
                .collect();
            let parts = clipped(&line, [DVec2::ZERO, DVec2::splat(8.0)]);
            parts.iter().map(|part| part.iter().map(|point| point.place.into()).collect()).collect()
        };
        assert_eq!(
            cut(&[[-4.0, 2.0], [4.0, 2.0], [12.0, 2.0], [12.0, 6.0], [4.0, 6.0]]),
            [vec![[0.0, 2.0], [4.0, 2.0], [8.0, 2.0]], vec![[8.0, 6.0], [4.0, 6.0]]]
        );
        assert_eq!(cut(&[[0.0, -8.0], [0.0, 24.0]]), [[[0.0, 0.0], [0.0, 8.0]]]);
        assert!(cut(&[[9.0, 0.0], [9.0, 8.0]]).is_empty() && cut(&[[1.0, 1.0], [1.0, 1.0]]).is_empty());
    }
}
