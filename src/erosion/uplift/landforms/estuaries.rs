//! Estuaries. A large river that builds no delta has its lowest reaches drowned, and the sea fills its flood plain.

use super::survey::{Choice, Survey};
use crate::{
    erosion::uplift::{drainage::Drainage, layout::DATUM_M},
    noise::math::{lerp, min},
};

/// The least water that scours one.
const MIN_WATER_KM2: f32 = 300.0;
/// The river is drowned up to where it stood at most this high over the datum, and for at most this many cells.
const HEAD_M: [f32; 2] = [6.0, 22.0];
const MAX_CELLS: u8 = 4;
/// Its level under the datum at the head, and what each cell downstream adds.
const HEAD_DEPTH_M: f32 = 5.0;
const DEEPENING_M: f32 = 3.5;

/// `is_delta` tells the cells that deltas have raised.
pub(crate) fn drown(survey: &Survey, drainage: &mut Drainage, water_km2: &[f32], is_delta: &[bool]) {
    if survey.parameters.landforms.deltas == 0.0 {
        return;
    }
    // The cells from the sea, on rivers that are drowned; 0 in the sea itself.
    let mut inland: Vec<Option<u8>> = vec![None; water_km2.len()];
    let rivers =
        drainage.order.iter().map(|&cell| cell as usize).filter(|&cell| water_km2[cell] > MIN_WATER_KM2);
    for cell in rivers.clone() {
        let receiver = drainage.receivers[cell] as usize;
        let head_m = lerp(HEAD_M[0], HEAD_M[1], survey.random::<1>(Choice::Estuary, cell)[0]);
        inland[cell] = match drainage.height_m[cell] - DATUM_M {
            _ if is_delta[cell] || is_delta[receiver] => None,
            ..0.0 => Some(0),
            height_m => inland[receiver]
                .filter(|&cells| cells < MAX_CELLS && height_m < head_m)
                .map(|cells| cells + 1),
        };
    }
    for cell in rivers.rev().filter(|&cell| inland[cell].is_some()) {
        let level_m = min(drainage.height_m[cell], DATUM_M - HEAD_DEPTH_M);
        for (cell, level_m) in [(cell, level_m), (drainage.receivers[cell] as usize, level_m - DEEPENING_M)] {
            if drainage.receivers[cell] as usize != cell {
                drainage.height_m[cell] = min(drainage.height_m[cell], level_m);
                drainage.basement_m[cell] = min(drainage.basement_m[cell], level_m);
            }
        }
    }
}
