//! Salt flats: playas on the gentle rivers of a desert. The water that reaches one evaporates, so the valley
//! below it is dry.

use super::{
    survey::{Choice, Survey},
    volcanoes,
};
use crate::{
    erosion::uplift::{
        drainage::{Drainage, RIVER_CELLS},
        layout::DATUM_M,
        provinces::{Locale, Province},
        raster::spread,
    },
    noise::math::{lerp, max, saturate},
};

/// The wind dries the land around one by at least this much of `wind.rain`, and its river drains at least this many cells.
const MIN_DRYNESS: f32 = 0.26;
const MIN_AREA_CELLS: f32 = 3.0 * RIVER_CELLS;
/// Its outlet lies this far over the datum, on land that rises more slowly than this.
const LEAST_HEIGHT_M: f32 = 25.0;
const MAX_UPLIFT: f32 = 0.12;
/// The chance of one for each km of such a river, at `landforms.salt_flats` = 1.
const CHANCE_PER_KM: f32 = 0.035;
/// Its length and its half width, in cells.
const LENGTHS: [f32; 2] = [2.0, 4.5];
const HALF_WIDTHS: [f32; 2] = [0.8, 1.4];
/// Lakes are dry for this many cells around it. The next playa upstream is at least this many reaches off.
const DRY_CELLS: f32 = 3.5;
const GAP_REACHES: f32 = 5.0;
/// Outlets are this many cells apart. Two flats on different rivers would meet in a step.
const SPACING_CELLS: usize = 10;

/// In cells.
#[derive(Clone, Copy)]
pub(crate) struct Playa {
    pub(crate) length: f32,
    pub(crate) half_width: f32,
}

#[derive(Default)]
pub(crate) struct Playas {
    /// For each cell: the playa downstream, and the reaches from its outlet. Empty if there are none.
    below: Vec<Option<(Playa, f32)>>,
}

impl Playas {
    /// The playa whose lowest reach starts in this cell.
    pub(crate) fn starting_in(&self, cell: usize) -> Option<Playa> {
        self.below.get(cell)?.and_then(|(playa, reaches)| (reaches == 1.0).then_some(playa))
    }

    pub(crate) fn covers(&self, cell: usize) -> bool {
        self.below.get(cell).copied().flatten().is_some_and(|(playa, reaches)| reaches <= playa.length)
    }
}

/// Also sets their province.
pub(crate) fn place(survey: &Survey, drainage: &Drainage, locale: &mut Locale) -> Playas {
    let amount = survey.parameters.landforms.salt_flats as f32;
    if amount == 0.0 {
        return Playas::default();
    }
    let mut playas = Playas { below: vec![None; survey.window.len()] };
    let (mut outlets, width) = (Vec::new(), survey.width());
    let are_apart = |a: usize, b: usize| {
        (a % width).abs_diff(b % width).pow(2) + (a / width).abs_diff(b / width).pow(2)
            >= SPACING_CELLS.pow(2)
    };
    for cell in
        drainage.order.iter().map(|&cell| cell as usize).filter(|&cell| drainage.area[cell] >= RIVER_CELLS)
    {
        let outlet = drainage.receivers[cell] as usize;
        let is_main = 2.0 * drainage.area[cell] > drainage.area[outlet];
        let [chance, length, breadth] = survey.random(Choice::Playa, cell);
        let is_fit = is_main
            && drainage.area[cell] >= MIN_AREA_CELLS
            && -locale.shares.at(Province::Rain, cell) > MIN_DRYNESS * survey.parameters.wind.rain as f32
            && drainage.height_m[outlet] > DATUM_M + LEAST_HEIGHT_M
            && survey.uplift[cell] < MAX_UPLIFT
            && chance < amount * amount * CHANCE_PER_KM * survey.cell_m / 1000.0
            && outlets.iter().all(|&other| are_apart(cell, other))
            && max(locale.shares.at(Province::Plateau, cell), volcanoes::share_at(locale, cell)) == 0.0;
        playas.below[cell] = match playas.below[outlet] {
            Some((playa, reaches)) if reaches < playa.length + GAP_REACHES => {
                Some((playa, reaches + if is_main { 1.0 } else { 2.0 }))
            }
            _ => is_fit.then(|| {
                outlets.push(cell);
                let half_width = lerp(HALF_WIDTHS[0], HALF_WIDTHS[1], breadth);
                (Playa { length: lerp(LENGTHS[0], LENGTHS[1], length), half_width }, 1.0)
            }),
        };
    }
    let nearness =
        (0..playas.below.len()).map(|cell| if playas.covers(cell) { DRY_CELLS + 1.0 } else { 0.0 }).collect();
    let shares: Vec<f32> = spread(nearness, width, 1.0).into_iter().map(saturate).collect();
    locale.shares[Province::Playa] = survey.on_crust(drainage, &shares);
    playas
}
