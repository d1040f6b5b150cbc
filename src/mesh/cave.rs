//! Smooth meshes of caves, by surface nets.
//!
//! A block meshes the cells whose north-west sample is in its grid. It looks one sample further on
//! every side, so blocks whose grids lie side by side share their border vertices and leave no gap.
//!
//! Caves are meshed at one cell whatever the height field's level. To join the two, a collar of
//! ground around each opening starts just above the height field and dives under it. The surfaces
//! cross, so no crack shows from any side:
//!
//! ```text
//!   height field ───────────╳╌╌╌╌ cut where it is within CUT_M of a cave
//!         collar      ╭────╯ ╰──────╮
//!                                   │ cave wall
//! ```

use fast_surface_nets::{SurfaceNetsBuffer, ndshape::RuntimeShape, surface_nets};
use glam::Vec3;

use crate::{
    ecology::Cover,
    noise::math::{lerp, max, min, saturate, smoothstep},
    terrain::{Cancel, Cancelled, CavePatch, Grid, Surface, Terrain, clearance},
};

/// The height field is left out where `Terrain::cave_openings` is below this, in metres.
pub(crate) const CUT_M: f32 = 1.5;
/// The collar ends this far from a cave, in metres. Less than the thinnest roof, so that sealed
/// caves need none.
const COLLAR_M: f32 = 6.0;
/// How far daylight reaches from an opening, in metres.
const DAYLIGHT_M: f32 = 36.0;
/// Planes meshed at once, which bounds the memory on the steepest land.
const SLAB: i64 = 64;

/// How much of the ground's own surface a mesh holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    /// Only collars, to go with a height field.
    Collars,
    /// All of it, as one surface with the caves.
    Whole,
}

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

pub(crate) struct CaveMesh {
    pub vertices: Vec<CaveVertex>,
    /// Anticlockwise as seen from the air.
    pub indices: Vec<u32>,
    /// Answers collision queries anywhere over the block.
    pub patch: CavePatch,
}

impl CaveMesh {
    /// None if the world has no caves. The mesh may be empty.
    pub fn build(
        terrain: &Terrain,
        grid: &Grid,
        outside: Outside,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        let sampled = grid.padded(1);
        let Some(patch) = terrain.cave_patch(&sampled, cancel)? else { return Ok(None) };
        let painter = Painter::new(terrain, grid, cancel)?;
        let ground: Vec<f32> = patch
            .ground()
            .iter()
            .zip(&painter.openings)
            .map(|(ground, &opening)| ground + outside.lift(opening))
            .collect();
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        let (mut slicer, mut net) = (patch.slicer(), SurfaceNetsBuffer::default());
        let (planes, plane_len, cell) = (patch.planes(), sampled.len(), grid.cell() as f32);
        let strides = [1, plane_len, sampled.width()];
        for bottom in planes.clone().step_by(SLAB as usize) {
            cancel.check()?;
            let count = (planes.end() - bottom).min(SLAB) as usize + 2;
            let (mut to_cave, mut air) =
                (vec![0.0; count * plane_len], Vec::with_capacity(count * plane_len));
            for (plane, distances) in (bottom..).zip(to_cave.chunks_exact_mut(plane_len)) {
                let y = plane as f64 * grid.cell();
                slicer.cave_distances(y, distances);
                let columns = distances.iter().zip(&ground);
                air.extend(columns.map(|(&to_cave, ground)| clearance(to_cave, ground - y as f32)));
            }
            let shape = [sampled.width(), sampled.height(), count].map(|samples| samples as u32);
            surface_nets(
                &air,
                &RuntimeShape::<u32, 3>::new(shape),
                [0; 3],
                shape.map(|samples| samples - 1),
                &mut net,
            );
            let mut renumbered = vec![u32::MAX; net.positions.len()];
            let is_near_cave = |&vertex: &u32| {
                let cube = net.surface_strides[vertex as usize] as usize;
                let is_wall = |corner: usize| to_cave[corner_of(cube, corner, strides)] < CUT_M;
                painter.openings[cube % plane_len] < COLLAR_M || (0..8).any(is_wall)
            };
            for triangle in net
                .indices
                .chunks_exact(3)
                .filter(|triangle| outside == Outside::Whole || triangle.iter().any(is_near_cave))
            {
                // The net's axes are x, z, y: a mirror image, so the winding is turned back.
                for vertex in triangle.iter().rev().map(|&vertex| vertex as usize) {
                    if renumbered[vertex] == u32::MAX {
                        renumbered[vertex] = vertices.len() as u32;
                        let within = crossing_centre(&air, net.surface_strides[vertex] as usize, strides);
                        let [i, j, plane] = net.surface_points[vertex].map(|cells| cells as f32);
                        let [x, z, y] = net.normals[vertex];
                        let position = (Vec3::new(i - 1.0, plane + bottom as f32, j - 1.0) + within) * cell;
                        vertices.push(painter.paint(position, Vec3::new(x, y, z).normalize_or(Vec3::Y)));
                    }
                    indices.push(renumbered[vertex]);
                }
            }
        }
        Ok(Some(Self { vertices, indices, patch }))
    }
}

/// The index of one of a cube's corners, whose bits are its steps along x, y and z.
fn corner_of(cube: usize, corner: usize, strides: [usize; 3]) -> usize {
    cube + (0..3).map(|axis| (corner >> axis & 1) * strides[axis]).sum::<usize>()
}

fn spread_steps(cell: f32) -> usize {
    (COLLAR_M / (0.7 * cell)).ceil() as usize
}

/// Lowers each value to at most its neighbours' plus the way to them, as far as a collar reaches.
/// The cave noise can change faster than that, which would leave a collar too narrow.
fn spread_distances(distances: &mut [f32], width: usize, cell: f32) {
    for _ in 0..spread_steps(cell) {
        let old = distances.to_vec();
        for index in width + 1..old.len() - width - 1 {
            let nearest = |steps: [usize; 2]| {
                steps.map(|step| min(old[index - step], old[index + step])).into_iter().fold(f32::MAX, min)
            };
            let (straight, slanting) = (nearest([1, width]), nearest([width - 1, width + 1]));
            distances[index] =
                min(old[index], min(max(straight, 0.0) + 0.7 * cell, max(slanting, 0.0) + cell));
        }
    }
}

/// The mean of the points where the surface crosses a cube's edges, in 256ths of the cube.
/// The net's own positions are rounded by their place in the block, so two blocks would disagree.
fn crossing_centre(air: &[f32], cube: usize, strides: [usize; 3]) -> Vec3 {
    let value = |corner: usize| air[corner_of(cube, corner, strides)];
    let (mut sum, mut count) = (Vec3::ZERO, 0.0);
    for (corner, axis) in
        (0..24).map(|edge| (edge / 3, edge % 3)).filter(|(corner, axis)| corner >> axis & 1 == 0)
    {
        let (from, to) = (value(corner), value(corner | 1 << axis));
        if (from < 0.0) != (to < 0.0) {
            sum += Vec3::from([0, 1, 2].map(|part| (corner >> part & 1) as f32))
                + Vec3::AXES[axis] * (from / (from - to));
            count += 1.0;
        }
    }
    (sum / count * 256.0).round() / 256.0
}

impl Outside {
    /// How far the meshed ground lies above the true ground, in metres.
    fn lift(self, opening: f32) -> f32 {
        match self {
            Self::Collars => lerp(0.3, -0.9, smoothstep(2.0 * CUT_M, COLLAR_M, opening)),
            Self::Whole => 0.0,
        }
    }
}

/// Gives vertices the ground's look outside and rock's inside.
struct Painter {
    /// Over the grid and one sample more on every side.
    surface: Surface,
    size: [usize; 2],
    cell: f32,
    rock: Vec3,
    /// Points of the surface that caves have taken away, in the mesh's coordinates.
    skylights: Vec<Vec3>,
    /// `Terrain::cave_openings`, laid out like the surface.
    openings: Vec<f32>,
}

impl Painter {
    fn new(terrain: &Terrain, grid: &Grid, cancel: &Cancel) -> Result<Self, Cancelled> {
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
            spread_distances(&mut wide, around.width(), cell);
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

    fn paint(&self, position: Vec3, normal: Vec3) -> CaveVertex {
        let (across, down) = (position.x / self.cell + 1.0, position.z / self.cell + 1.0);
        let (i, j) = ((across as usize).min(self.size[0] - 2), (down as usize).min(self.size[1] - 2));
        let (first, u, v) = (j * self.size[0] + i, across - i as f32, down - j as f32);
        let blend = |value: &dyn Fn(usize) -> f32| {
            let row = |start: usize| lerp(value(start), value(start + 1), u);
            lerp(row(first), row(first + self.size[0]), v)
        };
        let vector =
            |values: &[[f32; 3]]| Vec3::from([0, 1, 2].map(|part| blend(&|index| values[index][part])));
        let surface = &self.surface;
        let (burial, ground_normal) =
            (blend(&|index| surface.relief.height[index]) - position.y, vector(&surface.normal));
        let exposed =
            smoothstep(2.5, 1.1, burial * ground_normal.y) * smoothstep(0.2, 0.75, normal.dot(ground_normal));
        let share = |part: fn(&Cover) -> f32| exposed * blend(&|index| part(&surface.cover[index]));
        // Rock just inside a lip is in the open, however small the opening.
        let near_lip = smoothstep(4.0, 1.0, blend(&|index| self.openings[index]))
            * smoothstep(9.0, 1.0, burial * ground_normal.y);
        CaveVertex {
            position,
            normal: normal.lerp(ground_normal, exposed * exposed).normalize_or(normal),
            colour: self.rock.lerp(vector(&surface.colour), exposed),
            cover: Cover {
                snow: share(|cover| cover.snow),
                rock: share(|cover| cover.rock) + 1.0 - exposed,
                sand: share(|cover| cover.sand),
                forest: share(|cover| cover.forest),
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
        const NEAR_M2: f32 = 16.0;
        let seen = |skylight: &Vec3| {
            let squared = skylight.distance_squared(position);
            saturate(1.0 - squared / (DAYLIGHT_M * DAYLIGHT_M)) / (squared + NEAR_M2)
        };
        saturate(0.45 * self.cell * self.cell * self.skylights.iter().map(seen).sum::<f32>())
    }
}
