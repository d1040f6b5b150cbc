//! Finds a first view. On the uplift model it is of a striking place. Other land has few places, so its view is
//! one with relief and water in it, found by scoring places and headings on a coarse map.

use super::stages::Terrain;
use crate::{
    erosion::Cancel,
    noise::Grid,
    world::{ErosionKind, IslandShape, SkySettings, View},
};

/// Samples along each edge of a map.
const MAP_SIZE: usize = 128;
/// The maps that are tried, in maps east and south of zero, until one has a coast in view.
const MAPS: [[i32; 2]; 9] = [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1], [3, 3], [-3, 3], [-3, -3], [3, -3]];
/// A map has this many cells across the largest hills, or across [`ISLAND_FEATURE_RADII`] of an island.
const CELLS_PER_FEATURE: f64 = 20.0;
const ISLAND_FEATURE_RADII: f64 = 1.5;
/// Keeps what is chosen well inside the distance that is drawn.
const MAX_CELL_M: f64 = 700.0;

/// Candidates stand this far apart, and each faces this many ways.
const CANDIDATE_SPACING_CELLS: usize = 3;
const HEADINGS: u32 = 12;
/// A candidate looks along three rays, in degrees from its heading.
const RAY_DEGREES: [f64; 3] = [-28.0, 0.0, 28.0];
const SIGHT_CELLS: usize = 22;
const FOREGROUND_CELLS: usize = 5;
/// Water is wanted at these distances. The best view has half of [`FULL_WATER_SAMPLES`] wet.
const WATER_CELLS: std::ops::Range<usize> = 4..13;
const FULL_WATER_SAMPLES: f32 = 22.0;
/// What relief scores with no water in view. The best share of water adds 1.
const DRY_SCORE: f32 = 0.15;
/// A coast is in view if water adds more than this.
const COAST_SCORE: f32 = 0.5;

const PITCH_DEGREES: f64 = -7.0;
/// The eye is above the foreground by this share of the relief, or by this many cells if that is more.
const EYE_RELIEF_SHARE: f32 = 0.4;
const MIN_EYE_CELLS: f32 = 0.35;
/// The eye clears the finer ground under it by the sum of these.
const CLEARANCE_M: f64 = 2.0;
const CLEARANCE_CELLS: f64 = 0.1;

/// A rough map of the land, which is quick to make.
struct Map {
    grid: Grid,
    heights: Vec<f32>,
    sea: f32,
}

impl Terrain {
    /// The world's saved view or, if `view.auto` is on, a good one on the land around x = 0, z = 0.
    pub fn opening_view(&self) -> View {
        let world = self.world();
        if !world.view.auto {
            return world.view;
        }
        // The default sun is used, not the world's, so that moving the sun never moves the view.
        let search = || {
            self.striking_place_under(SkySettings::default().sun_direction, [0.0; 2], 0, &[], &Cancel::new())
        };
        let found = match (world.erosion.model == ErosionKind::Uplift).then(search) {
            Some(Ok(Some(place))) => place.view,
            _ => self.coastal_view(),
        };
        world.view.moved_to([found.x, found.y, found.z], found.yaw, found.pitch)
    }

    fn coastal_view(&self) -> View {
        let world = self.world();
        let feature_m = match world.island.shape {
            IslandShape::None => world.noise.scale,
            _ => ISLAND_FEATURE_RADII * world.island.radius,
        };
        let cell = (feature_m / CELLS_PER_FEATURE).min(MAX_CELL_M);
        let mut best = (f32::MIN, View::default());
        for centre in MAPS.map(|maps| maps.map(|maps| f64::from(maps) * MAP_SIZE as f64 * cell)) {
            let (score, has_coast, view) = self.map(centre, cell).best_view();
            if score > best.0 {
                best = (score, view);
            }
            if has_coast {
                break;
            }
        }
        let mut view = View { fov: world.view.fov, ..best.1 };
        let around = Grid::new([view.x - cell / 2.0, view.z - cell / 2.0], cell / 8.0, 9, 9);
        let highest = self.preview_heights(&around).into_iter().fold(0.0, f32::max);
        view.y = view.y.max(f64::from(highest) + CLEARANCE_M + CLEARANCE_CELLS * cell).round();
        view
    }

    fn map(&self, centre: [f64; 2], cell: f64) -> Map {
        let grid = Grid::new(centre.map(|at| at - 0.5 * MAP_SIZE as f64 * cell), cell, MAP_SIZE, MAP_SIZE);
        Map { heights: self.preview_heights(&grid), grid, sea: self.world().sea_level_m() as f32 }
    }
}

impl Map {
    /// The best score, whether that view has a coast in it, and the view.
    fn best_view(&self) -> (f32, bool, View) {
        let mut best = (f32::MIN, false, View::default());
        let places = || (SIGHT_CELLS..MAP_SIZE - SIGHT_CELLS).step_by(CANDIDATE_SPACING_CELLS);
        for heading in 0..HEADINGS {
            let yaw = f64::from(heading * 360 / HEADINGS);
            let rays = RAY_DEGREES.map(|aside: f64| libm::sincos((yaw + aside).to_radians()));
            // Light from the side shows relief best.
            let lighting =
                1.0 + libm::sin((yaw - SkySettings::default().sun_direction).to_radians()).abs() as f32;
            for (i, j) in places().flat_map(|j| places().map(move |i| (i, j))) {
                let (score, has_coast, eye) = self.score(i, j, &rays);
                let score = score * lighting;
                if score > best.0 {
                    best = (
                        score,
                        has_coast,
                        View::new(
                            [self.grid.x(i).round(), eye.into(), self.grid.z(j).round()],
                            yaw,
                            PITCH_DEGREES,
                        ),
                    );
                }
            }
        }
        best
    }

    /// Favours water in front, a low foreground, and high ground in the middle distance.
    /// Gives the score, whether a coast is in sight, and the height for the eye in metres.
    fn score(&self, i: usize, j: usize, rays: &[(f64, f64); 3]) -> (f32, bool, f32) {
        let (mut near_top, mut far_top, mut wet) =
            (self.sea.max(self.heights[j * MAP_SIZE + i]), self.sea, 0.0);
        for (ray, (sin, cos)) in rays.iter().enumerate() {
            for step in 1..SIGHT_CELLS {
                let (column, row) = (i as f64 + sin * step as f64, j as f64 - cos * step as f64);
                let height = self.heights[(row + 0.5) as usize * MAP_SIZE + (column + 0.5) as usize];
                if step < FOREGROUND_CELLS {
                    near_top = near_top.max(height);
                } else if ray == 1 {
                    far_top = far_top.max(height);
                }
                if WATER_CELLS.contains(&step) && height < self.sea {
                    wet += 1.0 / FULL_WATER_SAMPLES;
                }
            }
        }
        let relief = (far_top - near_top).max(0.0);
        let water_score = (4.0_f32 * wet * (1.0 - wet)).max(0.0);
        let eye = near_top + (EYE_RELIEF_SHARE * relief).max(MIN_EYE_CELLS * self.grid.cell() as f32);
        (relief * (DRY_SCORE + water_score), relief > 0.0 && water_score > COAST_SCORE, eye)
    }
}
