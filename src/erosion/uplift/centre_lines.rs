//! The centre lines of streams, in the same straight pieces that are cut into the ground.

use glam::Vec2;

use super::{
    channels::{CURVE_CELLS, MAX_HALF_WIDTH_CELLS, piece_count, stream_half_width_m},
    frame::Frame,
    pyramid::{Pyramid, Wanted},
    reach::Reach,
};
use crate::{
    erosion::{
        cancel::{Cancel, Cancelled},
        model::CentrePoint,
    },
    noise::Grid,
};

/// One line for each reach with water that may cross the grid.
pub(super) fn centre_lines(
    pyramid: &Pyramid,
    frame: &Frame,
    grid: &Grid,
    cancel: &Cancel,
) -> Result<Vec<Vec<CentrePoint>>, Cancelled> {
    let (parameters, sample_m) = (&*pyramid.parameters, grid.cell() / frame.stretch);
    let tier = frame.layout.tier_for(sample_m);
    let (cell_m, stretch) = (frame.layout.cell_m(tier) as f32, frame.stretch as f32);
    let mut lines = Vec::new();
    let mut trace = |corner: [i64; 2], reaches: &[Reach]| {
        let [low, high] = grid.bounds().map(|place| frame.offset(tier, corner, place));
        let is_near = |start: Vec2| start.clamp(low, high).distance(start) <= CURVE_CELLS;
        for reach in reaches
            .iter()
            .filter(|reach| reach.ends[0].water_km2 >= parameters.spring_km2 && is_near(reach.ends[0].place))
        {
            let [from_m, to_m] = reach.ends.map(|end| stream_half_width_m(parameters, &end) * end.girth);
            let pieces = piece_count(reach.chord().length() * cell_m, from_m, sample_m as f32);
            let point = |piece: usize| {
                let share = piece as f32 / pieces as f32;
                let node = if piece == pieces { reach.ends[1] } else { reach.at(share) };
                let half_width_m = (from_m + (to_m - from_m) * share).min(MAX_HALF_WIDTH_CELLS * cell_m);
                CentrePoint {
                    place: frame.place(tier, corner, node.place),
                    width_m: 2.0 * half_width_m * stretch,
                    area_m2: node.area_km2 * 1.0e6 * stretch * stretch,
                }
            };
            lines.push((0..=pieces).map(point).collect());
        }
    };
    let wanted = Wanted::Inherited { within_cells: CURVE_CELLS as usize + 1 };
    pyramid.gather(tier, frame.window(tier, grid.bounds()), wanted, cancel, &mut trace)?;
    Ok(lines)
}
