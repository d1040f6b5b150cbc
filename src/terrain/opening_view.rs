//! Finds a first view that has land, relief and water in it.

use super::stages::Terrain;
use crate::{
    noise::Grid,
    world::{IslandShape, SkySettings, View},
};

const MAP_SIZE: usize = 128;
/// How far a candidate looks, in map cells.
const SIGHT: usize = 22;
const HEADINGS: u32 = 12;

/// A rough map of the land, which is quick to make.
struct Map {
    grid: Grid,
    heights: Vec<f32>,
    sea: f32,
}

impl Terrain {
    /// The world's saved view or, if `view.auto` is on, a good one near x = 0, z = 0.
    pub fn opening_view(&self) -> View {
        let world = self.world();
        if !world.view.auto {
            return world.view;
        }
        let feature_m = match world.island.shape {
            IslandShape::None => world.noise.scale,
            _ => 1.5 * world.island.radius,
        };
        // Capped so that what is chosen lies well inside the distance that is drawn.
        let cell = (feature_m / 20.0).min(700.0);
        let mut best = (f32::MIN, View::default());
        for [east, south] in [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1], [3, 3], [-3, 3], [-3, -3], [3, -3]] {
            let corner = [east, south].map(|maps| (f64::from(maps) - 0.5) * MAP_SIZE as f64 * cell);
            let grid = Grid::new(corner, cell, MAP_SIZE, MAP_SIZE);
            let map = Map { heights: self.preview_heights(&grid), grid, sea: world.sea_level_m() as f32 };
            let (score, has_coast, view) = map.best_view();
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
        view.y = view.y.max(f64::from(highest) + 2.0 + 0.1 * cell).round();
        view
    }
}

impl Map {
    fn best_view(&self) -> (f32, bool, View) {
        let mut best = (f32::MIN, false, View::default());
        let places = || (SIGHT..MAP_SIZE - SIGHT).step_by(3);
        for heading in 0..HEADINGS {
            let yaw = f64::from(heading * 360 / HEADINGS);
            let rays = [-28.0, 0.0, 28.0].map(|aside: f64| libm::sincos((yaw + aside).to_radians()));
            // Light from the side shows relief best. The default sun counts, so that moving it never moves the view.
            let lighting =
                1.0 + libm::sin((yaw - SkySettings::default().sun_direction).to_radians()).abs() as f32;
            for (i, j) in places().flat_map(|j| places().map(move |i| (i, j))) {
                let (score, has_coast, eye) = self.judge(i, j, &rays);
                let score = score * lighting;
                if score > best.0 {
                    best = (
                        score,
                        has_coast,
                        View::new([self.grid.x(i).round(), eye.into(), self.grid.z(j).round()], yaw, -7.0),
                    );
                }
            }
        }
        best
    }

    /// Favours water in front, low ground at the feet, and high ground in the middle distance.
    /// Gives the score, whether a coast is in sight, and the height for the eye in metres.
    fn judge(&self, i: usize, j: usize, rays: &[(f64, f64); 3]) -> (f32, bool, f32) {
        let (mut near_top, mut far_top, mut wet) =
            (self.sea.max(self.heights[j * MAP_SIZE + i]), self.sea, 0.0);
        for (ray, (sin, cos)) in rays.iter().enumerate() {
            for step in 1..SIGHT {
                let (column, row) = (i as f64 + sin * step as f64, j as f64 - cos * step as f64);
                let height = self.heights[(row + 0.5) as usize * MAP_SIZE + (column + 0.5) as usize];
                if step < 5 {
                    near_top = near_top.max(height);
                } else if ray == 1 {
                    far_top = far_top.max(height);
                }
                if (4..13).contains(&step) && height < self.sea {
                    wet += 1.0 / 22.0;
                }
            }
        }
        let relief = (far_top - near_top).max(0.0);
        let balance = (4.0_f32 * wet * (1.0 - wet)).max(0.0);
        let eye = near_top + (0.4 * relief).max(0.35 * self.grid.cell() as f32);
        (relief * (0.15 + balance), relief > 0.0 && balance > 0.5, eye)
    }
}
