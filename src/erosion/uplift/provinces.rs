//! Provinces: broad regions of one climate or landform, as rasters on tier 0.
//!
//! A continent lays them out once. Every tier and every grid of samples then interpolates the same rasters.

use super::sites::Sites;
use crate::{
    erosion::{cache::Cached, window::Window},
    noise::math::b_spline,
};

/// How deep in a province a place lies, from 0 outside it to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Province {
    /// Not a share: what the wind adds to the moisture.
    Rain,
    Plateau,
    /// Carved by ice, now or in a colder age.
    Glaciated,
    /// Not a share: the height over the datum of the peaks that feed a glaciated place.
    Summits,
    /// A sea of sand.
    Erg,
    /// Its lakes are dry.
    Playa,
}

impl Province {
    const ALL: [Self; 6] =
        [Self::Rain, Self::Plateau, Self::Glaciated, Self::Summits, Self::Erg, Self::Playa];
    /// Those that a drawn range replaces.
    pub(super) const OF_LOWLANDS: [Self; 3] = [Self::Plateau, Self::Erg, Self::Playa];
}

/// Heights and lengths are in model space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Volcano {
    /// Its summit's cell of tier 0.
    pub(super) cell: [i64; 2],
    pub(super) radius_m: f32,
    /// The height of its foot, and how far its cone would rise over that without a crater.
    pub(super) foot_m: f32,
    pub(super) rise_m: f32,
    pub(super) crater_radius_m: f32,
}

/// A raster for each [`Province`]. An empty one stands for zeros.
#[derive(Clone, Debug, Default)]
pub(super) struct Shares([Vec<f32>; Province::ALL.len()]);

impl std::ops::Index<Province> for Shares {
    type Output = Vec<f32>;

    fn index(&self, province: Province) -> &Vec<f32> {
        &self.0[province as usize]
    }
}

impl std::ops::IndexMut<Province> for Shares {
    fn index_mut(&mut self, province: Province) -> &mut Vec<f32> {
        &mut self.0[province as usize]
    }
}

impl Shares {
    pub(super) fn at(&self, province: Province, index: usize) -> f32 {
        self[province].get(index).copied().unwrap_or(0.0)
    }

    /// Takes a part of some provinces away. Empty `parts` stand for zeros.
    pub(super) fn fade(&mut self, provinces: &[Province], parts: &[f32]) {
        for &province in provinces {
            self[province].iter_mut().zip(parts).for_each(|(share, part)| *share *= 1.0 - part.min(1.0));
        }
    }
}

/// The provinces over a window of tier 0.
#[derive(Clone, Debug)]
pub(super) struct Provinces {
    pub(super) window: Window,
    pub(super) shares: Shares,
    /// Those that may reach into the window.
    pub(super) volcanoes: Vec<Volcano>,
}

impl Cached for Provinces {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.shares.0.iter().map(|shares| size_of_val(shares.as_slice())).sum::<usize>()
    }
}

impl Provinces {
    pub(super) fn none(window: Window) -> Self {
        Self { window, shares: Shares::default(), volcanoes: Vec::new() }
    }

    /// Adds other provinces, moved by `shift` cells. Continents never overlap, so no two have a cell in common.
    pub(super) fn add(&mut self, other: &Self, shift: [i64; 2], cell_m: f32) {
        let moved = |cell: [i64; 2]| [0, 1].map(|axis| cell[axis] + shift[axis]);
        let place = Window { corner: moved(other.window.corner), ..other.window };
        let shared = self.window.intersection(place);
        for province in Province::ALL.into_iter().filter(|&province| !other.shares[province].is_empty()) {
            for cell in shared.cells() {
                let share = other.shares[province][place.index(cell)];
                if share != 0.0 {
                    self.shares[province].resize(self.window.len(), 0.0);
                    self.shares[province][self.window.index(cell)] = share;
                }
            }
        }
        for volcano in other.volcanoes.iter().map(|volcano| Volcano { cell: moved(volcano.cell), ..*volcano })
        {
            let is_near = self.window.padded((volcano.radius_m / cell_m) as usize + 1).contains(volcano.cell);
            if is_near && !self.volcanoes.contains(&volcano) {
                self.volcanoes.push(volcano);
            }
        }
    }

    /// The shares at sites on tier 0, whose window this is.
    pub(super) fn shares_at(&self, sites: &Sites) -> Shares {
        let smooth = sites.interpolator(b_spline);
        Shares(self.shares.0.each_ref().map(|cells| smooth.resample(cells, self.window.size[0])))
    }
}

/// The provinces at the places of a grid.
pub(super) struct Locale {
    pub(super) shares: Shares,
    /// Each with the places' distances from its summit, in metres.
    pub(super) volcanoes: Vec<(Volcano, Vec<f32>)>,
}

impl Locale {
    /// `cell_m` is that of tier 0.
    pub(super) fn new(provinces: &Provinces, sites: &Sites, cell_m: f32) -> Self {
        let with_distances = |volcano: &Volcano| {
            let [columns, rows] = sites.offsets_from(volcano.cell).0;
            let cells = rows.iter().flat_map(|z| columns.iter().map(move |x| (x * x + z * z).sqrt()));
            (*volcano, cells.map(|cells| cells * cell_m).collect())
        };
        Self {
            shares: provinces.shares_at(sites),
            volcanoes: provinces.volcanoes.iter().map(with_distances).collect(),
        }
    }
}
