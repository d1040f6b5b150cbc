//! Tier 0: one plate, solved whole, so that its rivers have true areas and its rain has true shadows.
//!
//! 1. The drainage is solved without landforms.
//! 2. That land decides where glaciers, plateaus and volcanoes belong, and it is solved once more with them.
//! 3. Rain falls on it and fills the rivers. Deserts get salt flats and sand, and large rivers deltas or
//!    estuaries.

use super::{
    drainage::Drainage,
    field::{FAR_CELLS, Field, Layer},
    frame::Frame,
    landforms::{self, Survey, deltas, dunes, estuaries, glaciers, plateaus, salt_flats, volcanoes},
    parameters::Parameters,
    plates::Plates,
    provinces::{Locale, Province, Provinces},
    reach::{Reach, sort_by_water},
    sites::Sites,
    streams::Streams,
    tectonics::{Crust, OCEAN_FLOOR_M},
};
use crate::erosion::{cache::Cached, window::Window};

/// The rounds of drainage before the landforms are placed.
const FIRST_ROUNDS: usize = 2;

/// A plate's land.
pub(super) struct Continent {
    /// The cells that it covers, from the plate's lattice point. Places count from the corner of this.
    window: Window,
    height_m: Vec<f32>,
    uplift: Vec<f32>,
    area_km2: Vec<f32>,
    pub(super) reaches: Vec<Reach>,
    /// Where the plate's original lies.
    pub(super) provinces: Provinces,
}

impl Cached for Continent {
    fn bytes(&self) -> usize {
        3 * size_of_val(self.height_m.as_slice())
            + size_of_val(self.reaches.as_slice())
            + self.provinces.bytes()
    }
}

impl Continent {
    pub(super) fn new(parameters: &Parameters, frame: &Frame, plate: [i64; 2]) -> Self {
        let Parameters { layout, tectonics, geology, .. } = parameters;
        let extent = Plates::extent(layout, plate);
        let window = tectonics.crust_bounds(plate, extent).unwrap_or(extent);
        let (mut crust, grid) = (tectonics.crust_of(plate, window), layout.grid(0, window));
        let barred = parameters.steer(frame, &frame.grid(0, window), &mut crust);
        let Crust { basement_m, mut uplift, .. } = crust;
        let mut rock = geology.rock(tectonics, &grid, [&uplift, &basement_m, &[]]);
        let (cell_m, seed) = (layout.cell_m(0) as f32, tectonics.plates.seed_of(plate));
        let mut drainage = Drainage::new(&basement_m, window.size[0], seed);
        drainage.fill_hollows();
        for _ in 0..FIRST_ROUNDS {
            drainage.build_upward(&rock, cell_m);
        }

        let survey = Survey { parameters, window, uplift: &uplift, cell_m, seed };
        let mut provinces = Provinces::none(window);
        provinces.volcanoes = volcanoes::place(&survey, &drainage);
        provinces.volcanoes.retain(|volcano| {
            let cone = Window::square(volcano.cell, 1).padded((volcano.radius_m / cell_m) as usize);
            barred.is_empty()
                || window.intersection(cone).cells().all(|cell| barred[window.index(cell)] == 0.0)
        });
        let sites = Sites::new(&grid, layout.wrap(), layout, 0, layout.cell_m(0));
        let mut locale = Locale::new(&provinces, &sites, cell_m);
        locale.shares[Province::Glaciated] = glaciers::place(&survey, &drainage, &locale);
        locale.shares[Province::Plateau] = plateaus::place(&survey, &drainage, &locale);
        locale.shares.fade(&[Province::Glaciated, Province::Plateau], &barred);
        landforms::shape_rock(&mut rock, &locale, cell_m);
        plateaus::spare_rivers(&mut rock, &drainage, &locale, cell_m);
        glaciers::sink_fjords(&mut drainage, &locale);
        volcanoes::raise(&mut drainage, &locale);
        drainage.build_upward(&rock, cell_m);

        locale.shares[Province::Summits] = glaciers::summits(&survey, &drainage, &locale);
        locale.shares[Province::Rain] = survey.rain(&drainage, &locale);
        let playas = salt_flats::place(&survey, &drainage, &mut locale);
        let runoff: Vec<f32> = (0..window.len()).map(|cell| landforms::runoff(&locale, cell)).collect();
        let water_km2 = drainage.water_km2(&runoff, |cell| playas.covers(cell), cell_m);
        locale.shares[Province::Erg] = dunes::place(&survey, &drainage, &water_km2, &locale);
        locale.shares.fade(&[Province::Erg, Province::Playa], &barred);
        let (deltas, is_delta) = deltas::place(&survey, &mut drainage, &water_km2);
        estuaries::drown(&survey, &mut drainage, &water_km2, &is_delta);

        let streams = Streams { parameters, rock: &rock, locale: &locale, cell_m, seed };
        let mut reaches = streams.reaches(&drainage.rivers(&water_km2, cell_m), &playas);
        for delta in deltas {
            delta.branch(&mut reaches, &drainage.height_m, window.size, cell_m);
            delta.subside(&mut uplift, &drainage);
        }
        sort_by_water(&mut reaches);
        provinces.shares = locale.shares;
        let area_km2 = drainage.area.iter().map(|cells| cells * cell_m * cell_m / 1.0e6).collect();
        let corner = [0, 1].map(|axis| window.corner[axis] - plate[axis] * layout.plate_cells);
        Self {
            window: Window { corner, ..window },
            height_m: drainage.height_m,
            uplift,
            area_km2,
            reaches,
            provinces,
        }
    }

    /// The cells that it covers when its plate's lattice point is at `cell`.
    pub(super) fn placed_at(&self, cell: [i64; 2]) -> Window {
        Window { corner: [0, 1].map(|axis| cell[axis] + self.window.corner[axis]), ..self.window }
    }

    /// Tier 0 where there is no continent.
    pub(super) fn ocean(window: Window, cell_m: f32) -> Field {
        let mut field = Field::zeroed(window, &[]);
        for layer in [Layer::Rock, Layer::Floor] {
            field[layer].fill(OCEAN_FLOOR_M);
        }
        field[Layer::Edge].fill(FAR_CELLS * cell_m);
        field
    }

    /// Adds this continent to a field, with its window at `place`.
    pub(super) fn draw(&self, field: &mut Field, place: Window) {
        for cell in field.window.intersection(place).cells() {
            let (to, from) = (field.window.index(cell), place.index(cell));
            if self.height_m[from] > field[Layer::Rock][to] {
                field[Layer::Rock][to] = self.height_m[from];
                field[Layer::Floor][to] = self.height_m[from];
                field[Layer::Uplift][to] = self.uplift[from];
                field[Layer::Area][to] = self.area_km2[from];
            }
        }
    }
}
