//! The attributes of a cave's vertices: the ground's look outside, rock inside, and baked daylight.
//!
//! Daylight stands in for ambient occlusion. Each open sample of the surface is a small light, with an
//! inverse-square falloff that is windowed to reach zero. No rays are cast.
//!
//! ```text
//! daylight = DAYLIGHT_GAIN * cell² * Σ (1 - r² / DAYLIGHT_M²) / (r² + SOFTENING_M2)
//! ```

use glam::Vec3;

use super::collar::chamfer_distances;
use crate::{
    ecology::Cover,
    noise::math::{lerp, max, saturate, smoothstep_over},
    terrain::{Cancel, Cancelled, Grid, Surface, Terrain},
};

/// How far daylight reaches from an opening, in metres.
const DAYLIGHT_M: f32 = 36.0;
const DAYLIGHT_GAIN: f32 = 0.45;
/// Keeps the light finite beside an opening.
const SOFTENING_M2: f32 = 16.0;

// Each of these is a smoothstep, from the value that gives 0 to the one that gives 1.
/// A vertex looks like the ground outside if it is shallow and faces the same way, by the cosine.
const EXPOSED_DEPTH_M: [f32; 2] = [2.5, 1.1];
const EXPOSED_FACING: [f32; 2] = [0.2, 0.75];
/// A vertex is on a lip, and lit however small the opening, if it is near one and shallow.
const LIP_DISTANCE_M: [f32; 2] = [4.0, 1.0];
const LIP_DEPTH_M: [f32; 2] = [9.0, 1.0];

#[derive(Clone, Copy, Debug)]
pub(crate) struct CaveVertex {
    /// Metres from the grid's north-west sample in x and z; the true height in y.
    pub position: Vec3,
    pub normal: Vec3,
    /// Linear RGB: the ground's colour outside, turning to rock within.
    pub colour: Vec3,
    pub cover: Cover,
    /// The share of sun and sky that arrives: 1 outside, 0 deep in a cave.
    pub daylight: f32,
}

/// Works out the attributes of the vertices of one block.
pub(super) struct VertexBaker {
    /// Over the grid and one sample more on every side.
    surface: Surface,
    /// The columns and rows of `surface`.
    size: [usize; 2],
    /// In metres.
    cell: f32,
    /// Linear RGB.
    rock: Vec3,
    /// Points of the surface that caves have taken away, in the mesh's coordinates.
    skylights: Vec<Vec3>,
    /// `Terrain::cave_openings`, laid out like the surface.
    pub(super) openings: Vec<f32>,
}

impl VertexBaker {
    pub(super) fn new(terrain: &Terrain, grid: &Grid, cancel: &Cancel) -> Result<Self, Cancelled> {
        let cell = grid.cell() as f32;
        let margin = (DAYLIGHT_M / cell) as usize + 3;
        let around = grid.padded(margin);
        let (mut skylights, mut openings) = (Vec::new(), Vec::new());
        if let Some(patch) = terrain.cave_patch(&around, cancel)? {
            let mut wide = patch.openings();
            for (index, _) in wide.iter().enumerate().filter(|(_, opening)| **opening < 0.0) {
                let [x, z] = [index % around.width(), index / around.width()]
                    .map(|along| (along as f32 - margin as f32) * cell);
                skylights.push(Vec3::new(x, patch.ground()[index], z));
            }
            chamfer_distances(&mut wide, around.width(), cell);
            openings = grid.padded(1).crop(&wide, margin - 1);
        }
        Ok(Self {
            surface: terrain.surface(&grid.padded(1), cancel)?,
            size: [grid.width() + 2, grid.height() + 2],
            cell,
            rock: terrain.world().palette.bare_rock.to_linear().into(),
            skylights,
            openings,
        })
    }

    pub(super) fn bake(&self, position: Vec3, normal: Vec3) -> CaveVertex {
        let (across, down) = (position.x / self.cell + 1.0, position.z / self.cell + 1.0);
        let (i, j) = ((across as usize).min(self.size[0] - 2), (down as usize).min(self.size[1] - 2));
        let (first, u, v) = (j * self.size[0] + i, across - i as f32, down - j as f32);
        let bilinear = |value: &dyn Fn(usize) -> f32| {
            let row = |start: usize| lerp(value(start), value(start + 1), u);
            lerp(row(first), row(first + self.size[0]), v)
        };
        let vector =
            |values: &[[f32; 3]]| Vec3::from([0, 1, 2].map(|part| bilinear(&|index| values[index][part])));
        let surface = &self.surface;
        let (overburden, ground_normal) =
            (bilinear(&|index| surface.relief.height[index]) - position.y, vector(&surface.normal));
        let exposed = smoothstep_over(EXPOSED_DEPTH_M, overburden * ground_normal.y)
            * smoothstep_over(EXPOSED_FACING, normal.dot(ground_normal));
        let share = |part: fn(&Cover) -> f32| exposed * bilinear(&|index| part(&surface.cover[index]));
        let near_lip = smoothstep_over(LIP_DISTANCE_M, bilinear(&|index| self.openings[index]))
            * smoothstep_over(LIP_DEPTH_M, overburden * ground_normal.y);
        CaveVertex {
            position,
            normal: normal.lerp(ground_normal, exposed * exposed).normalize_or(normal),
            colour: self.rock.lerp(vector(&surface.colour), exposed),
            cover: Cover {
                snow: share(|cover| cover.snow),
                rock: share(|cover| cover.rock) + 1.0 - exposed,
                sand: share(|cover| cover.sand),
                forest: share(|cover| cover.forest),
                ice: share(|cover| cover.ice),
            },
            daylight: if exposed < 1.0 {
                lerp(self.daylight(position), 1.0, max(exposed, near_lip))
            } else {
                1.0
            },
        }
    }

    /// About the share of the sky that the openings cover, as seen from a point.
    fn daylight(&self, position: Vec3) -> f32 {
        let seen = |skylight: &Vec3| {
            let squared = skylight.distance_squared(position);
            saturate(1.0 - squared / (DAYLIGHT_M * DAYLIGHT_M)) / (squared + SOFTENING_M2)
        };
        saturate(DAYLIGHT_GAIN * self.cell * self.cell * self.skylights.iter().map(seen).sum::<f32>())
    }
}
