//! Hard terraces as true geometry, by marching (or meandering) triangles: flat tops, and vertical walls
//! along the contours of the unterraced land.
//!
//! Each cell is split into two triangles, and each triangle is sliced where the land crosses a level:
//!
//! ```text
//!   a---x------b      a, c: on the lower step     b: on the upper step
//!    \   \    /       x, y: where the edges cross the level
//!     \   \  /        a-x-y-c and x-b-y are tops; x-y is a wall
//!      \   y
//!       \ /
//!        c
//! ```
//!
//! A crossing depends only on the two samples of its edge, so grids of one cell size that share a
//! border row meet exactly.

use std::collections::HashMap;

use glam::{Vec2, vec2};

/// Crossings keep this share of an edge from its ends, so that no triangle is empty.
const END_MARGIN: f32 = 0.002;

/// The land to be sliced.
pub(crate) struct TerraceField<'a> {
    /// `Relief::unterraced` with an apron of one sample: `(width + 2) * (height + 2)` values.
    pub(crate) unterraced: &'a [f32],
    /// Samples across and down, without the apron.
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) cell_m: f32,
    /// The heights of the tops, rising; not empty. Land lies on the highest one that it reaches.
    pub(crate) levels: &'a [f32],
}

#[derive(Default)]
pub(crate) struct TerraceMesh {
    pub(crate) vertices: Vec<TerraceVertex>,
    /// Counter-clockwise from outside.
    pub(crate) indices: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TerraceVertex {
    /// x and z from the first sample inside the apron, and the true height.
    pub(crate) position: [f32; 3],
    pub(crate) normal: [f32; 3],
    /// The sample to take colour and the like from, as an index into the grid with its apron. It is beside
    /// the vertex, and on the same step if one is. A wall's step is the one above it.
    pub(crate) sample: usize,
}

/// The four vertices at a crossing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    LowerTop,
    UpperTop,
    WallFoot,
    WallTop,
}

impl TerraceField<'_> {
    pub(crate) fn mesh(&self) -> TerraceMesh {
        let step_of = |&height: &f32| self.levels.partition_point(|&level| level <= height).saturating_sub(1);
        let mut slicer = TriangleSlicer {
            field: self,
            steps: self.unterraced.iter().map(step_of).collect(),
            corners: vec![None; self.unterraced.len()],
            crossings: HashMap::new(),
            mesh: TerraceMesh::default(),
        };
        let stride = self.stride();
        let rise = |a: usize, b: usize| (self.unterraced[a] - self.unterraced[b]).abs();
        for north_west in
            (1..self.height).flat_map(|row| (1..self.width).map(move |column| row * stride + column))
        {
            let [north_east, south_west, south_east] =
                [1, stride, stride + 1].map(|offset| north_west + offset);
            // The diagonal that runs along the contours puts the fewest kinks in them.
            let halves = if rise(north_west, south_east) < rise(north_east, south_west) {
                [[north_west, south_west, south_east], [north_west, south_east, north_east]]
            } else {
                [[north_west, south_west, north_east], [north_east, south_west, south_east]]
            };
            halves.into_iter().for_each(|triangle| slicer.slice(triangle));
        }
        slicer.mesh
    }

    fn stride(&self) -> usize {
        self.width + 2
    }

    /// In cells from the first sample inside the apron.
    fn place(&self, sample: usize) -> Vec2 {
        vec2((sample % self.stride()) as f32, (sample / self.stride()) as f32) - 1.0
    }

    /// The negative gradient, not normalised.
    fn downhill(&self, sample: usize) -> Vec2 {
        let fall = |offset: usize| self.unterraced[sample - offset] - self.unterraced[sample + offset];
        vec2(fall(1), fall(self.stride()))
    }
}

struct TriangleSlicer<'a> {
    field: &'a TerraceField<'a>,
    /// For each sample, the index of the level that it lies on.
    steps: Vec<usize>,
    /// The vertex made at each sample, if any.
    corners: Vec<Option<u32>>,
    /// The vertices made on edges, by lower sample, upper sample, upper step and role.
    crossings: HashMap<(usize, usize, usize, Role), u32>,
    mesh: TerraceMesh,
}

impl TriangleSlicer<'_> {
    fn slice(&mut self, triangle @ [a, b, c]: [usize; 3]) {
        let [step_a, step_b, step_c] = triangle.map(|sample| self.steps[sample]);
        let (lowest, highest) = (step_a.min(step_b).min(step_c), step_a.max(step_b).max(step_c));
        if lowest == highest {
            let corners = triangle.map(|sample| self.corner(sample));
            self.mesh.indices.extend(corners);
            return;
        }
        let edges = [[a, b], [b, c], [c, a]];
        for step in lowest..=highest {
            self.add_top(edges, step);
            self.add_wall(edges, step);
        }
    }

    fn add_top(&mut self, edges: [[usize; 2]; 3], step: usize) {
        let mut outline = Vec::with_capacity(5);
        for edge @ [from, to] in edges {
            if self.steps[from] == step {
                outline.push(self.corner(from));
            }
            let mut limits = [(step, Role::UpperTop), (step + 1, Role::LowerTop)];
            if self.steps[from] > self.steps[to] {
                limits.reverse();
            }
            for (upper_step, role) in limits {
                if self.climbs(edge, upper_step) || self.climbs([to, from], upper_step) {
                    outline.push(self.crossing(edge, upper_step, role));
                }
            }
        }
        self.mesh.indices.extend(outline[1..].windows(2).flat_map(|pair| [outline[0], pair[0], pair[1]]));
    }

    fn add_wall(&mut self, edges: [[usize; 2]; 3], step: usize) {
        let rising = edges.into_iter().find(|&edge| self.climbs(edge, step));
        let falling = edges.into_iter().find(|&[from, to]| self.climbs([to, from], step));
        let (Some(rising), Some(falling)) = (rising, falling) else { return };
        let [[rising_top, rising_foot], [falling_top, falling_foot]] = [rising, falling]
            .map(|edge| [Role::WallTop, Role::WallFoot].map(|role| self.crossing(edge, step, role)));
        self.mesh.indices.extend([
            rising_top,
            falling_top,
            falling_foot,
            rising_top,
            falling_foot,
            rising_foot,
        ]);
    }

    /// Whether the edge rises across the level of `step`.
    fn climbs(&self, [from, to]: [usize; 2], step: usize) -> bool {
        self.steps[from] < step && step <= self.steps[to]
    }

    fn corner(&mut self, sample: usize) -> u32 {
        let (field, step) = (self.field, self.steps[sample]);
        *self.corners[sample].get_or_insert_with(|| {
            let place = field.place(sample) * field.cell_m;
            let position = [place.x, field.levels[step], place.y];
            self.mesh.add(TerraceVertex { position, normal: [0.0, 1.0, 0.0], sample })
        })
    }

    fn crossing(&mut self, [a, b]: [usize; 2], upper_step: usize, role: Role) -> u32 {
        let field = self.field;
        let (low, high) = if self.steps[a] < self.steps[b] { (a, b) } else { (b, a) };
        *self.crossings.entry((low, high, upper_step, role)).or_insert_with(|| {
            let heights = field.unterraced;
            let share = (field.levels[upper_step] - heights[low]) / (heights[high] - heights[low]);
            let share = share.clamp(END_MARGIN, 1.0 - END_MARGIN);
            let climb = field.place(high) - field.place(low);
            let place = (field.place(low) + climb * share) * field.cell_m;
            let outward =
                field.downhill(low).lerp(field.downhill(high), share).normalize_or(-climb.normalize());
            let is_low = matches!(role, Role::LowerTop | Role::WallFoot);
            let is_wall = matches!(role, Role::WallFoot | Role::WallTop);
            let sample = if role == Role::LowerTop { low } else { high };
            self.mesh.add(TerraceVertex {
                position: [place.x, field.levels[upper_step - usize::from(is_low)], place.y],
                normal: if is_wall { [outward.x, 0.0, outward.y] } else { [0.0, 1.0, 0.0] },
                sample,
            })
        })
    }
}

impl TerraceMesh {
    fn add(&mut self, vertex: TerraceVertex) -> u32 {
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeSet, HashSet};

    use glam::Vec3;

    use super::*;

    const SIDE: usize = 17;
    const LEVELS: [f32; 6] = [0.0, 10.0, 11.0, 12.0, 25.0, 40.0];

    /// A cone of height 45 on the east border of the grid that starts at column 0.
    fn cone(first_column: usize) -> TerraceMesh {
        let height = |k: usize| {
            let place = vec2((first_column + k % (SIDE + 2)) as f32, (k / (SIDE + 2)) as f32) - 1.0;
            45.0 - 4.0 * place.distance(vec2(15.3, 8.0))
        };
        let unterraced: Vec<_> = (0..(SIDE + 2).pow(2)).map(height).collect();
        TerraceField { unterraced: &unterraced, width: SIDE, height: SIDE, cell_m: 2.0, levels: &LEVELS }
            .mesh()
    }

    fn triangles(mesh: &TerraceMesh) -> impl Iterator<Item = [TerraceVertex; 3]> {
        mesh.indices.chunks(3).map(|triangle| [0, 1, 2].map(|k| mesh.vertices[triangle[k] as usize]))
    }

    #[test]
    fn tops_are_flat_and_cover_the_grid_and_walls_are_vertical_and_face_outwards() {
        let mut covered = 0.0;
        for triangle in triangles(&cone(0)) {
            let [a, b, c] = triangle.map(|vertex| Vec3::from(vertex.position));
            let facing = (b - a).cross(c - a);
            assert!(facing.dot(triangle[0].normal.into()) > 0.0);
            assert!(facing.y == 0.0 || (a.y == b.y && b.y == c.y));
            covered += facing.y / 2.0;
        }
        assert!((covered - 32.0 * 32.0).abs() < 0.01);
    }

    #[test]
    fn walls_follow_the_contours_between_the_samples() {
        // The first corner of a wall's triangle is on its brow.
        for [wall, ..] in triangles(&cone(0)).filter(|triangle| triangle[0].normal[1] == 0.0) {
            let radius = (vec2(wall.position[0], wall.position[2]) / 2.0).distance(vec2(15.3, 8.0));
            assert!((radius - (45.0 - wall.position[1]) / 4.0).abs() < 0.15);
        }
    }

    #[test]
    fn the_only_open_edges_lie_on_the_border() {
        let corners = |triangle: [TerraceVertex; 3]| triangle.map(|vertex| vertex.position.map(f32::to_bits));
        let edges: HashSet<_> =
            triangles(&cone(0)).map(corners).flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
        for (a, b) in edges.iter().filter(|(a, b)| !edges.contains(&(*b, *a))) {
            assert!(
                [0, 2]
                    .iter()
                    .any(|&axis| a[axis] == b[axis] && [0.0, 32.0].contains(&f32::from_bits(a[axis])))
            );
        }
    }

    #[test]
    fn neighbours_have_the_same_vertices_on_their_shared_border() {
        let border = |mesh: TerraceMesh, x: f32| -> BTreeSet<_> {
            let on_border = mesh.vertices.iter().filter(|vertex| vertex.position[0] == x);
            on_border
                .map(|v| [v.position[1], v.position[2], v.normal[0], v.normal[2]].map(f32::to_bits))
                .collect()
        };
        let shared = border(cone(0), 32.0);
        assert!(shared.len() > SIDE);
        assert_eq!(shared, border(cone(SIDE - 1), 0.0));
    }
}
