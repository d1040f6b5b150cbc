//! Rebuilds the quads of a surface net around cubes that more than one sheet of the surface passes through.
//!
//! With one vertex for such a cube, four triangles would share an edge. So, as in dual marching cubes, each
//! sheet gets a vertex. Where two sheets cross one face of a cube, each also gets a vertex on that face:
//!
//! ```text
//!   rock ●───×─────○ air       × the surface crosses an edge
//!        │  +      │           + a vertex on the face
//!        × ╱     ╱ ×
//!        │      +  │
//!    air ○─────×───● rock
//! ```
//!
//! Every vertex lies strictly inside its own cube, face or edge, so no two are at one place. Each depends
//! only on the samples around it, so neighbouring blocks agree.

use glam::{IVec3, Vec3};

/// Vertices are rounded to this many steps of a cell.
pub(crate) const STEPS_PER_CELL: f32 = 256.0;
/// For an added vertex, a crossing stays this share of its edge away from the samples.
const CROSSING_MARGIN: f32 = 4.0 / STEPS_PER_CELL;

/// From a sample to the next one along an axis.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Edge {
    pub(super) from: IVec3,
    pub(super) axis: usize,
}

impl Edge {
    fn ends(self) -> [IVec3; 2] {
        [self.from, self.from + IVec3::AXES[self.axis]]
    }
}

/// A vertex, as the lowest corner of a cube around it and its place in that cube.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) cube: IVec3,
    pub(super) within: Vec3,
}

impl Site {
    /// Moved off its cube's faces, where a neighbour's vertex could lie too.
    pub(super) fn inside(self) -> Self {
        let step = Vec3::splat(1.0 / STEPS_PER_CELL);
        Self { within: self.within.clamp(step, 1.0 - step), ..self }
    }

    /// In steps from the first sample.
    pub(super) fn steps(self) -> IVec3 {
        self.cube * STEPS_PER_CELL as i32 + (self.within * STEPS_PER_CELL).as_ivec3()
    }
}

/// Signed distances, which are negative in rock.
pub(super) struct Volume<'a> {
    pub(super) sdf: &'a [f32],
    pub(super) strides: [usize; 3],
}

impl Volume<'_> {
    fn value(&self, sample: IVec3) -> f32 {
        self.sdf[(0..3).map(|axis| sample[axis] as usize * self.strides[axis]).sum::<usize>()]
    }

    fn is_rock(&self, sample: IVec3) -> bool {
        self.value(sample) < 0.0
    }

    fn is_crossed(&self, edge: Edge) -> bool {
        let [from, to] = edge.ends();
        self.is_rock(from) != self.is_rock(to)
    }

    /// Whether one vertex serves the cube: its rock is in one piece, and so is its air.
    pub(super) fn is_simple(&self, cube: IVec3) -> bool {
        let rock = (0..8).map(|bits| u8::from(self.is_rock(cube + corner(bits))) << bits).sum::<u8>();
        is_connected(rock) && is_connected(!rock) && !has_ambiguous_face(rock)
    }

    /// A cube's vertex in the plain net.
    pub(super) fn centre(&self, cube: IVec3) -> Site {
        self.mean(cube, 0.0, |_| true)
    }

    /// The mean of the points where the surface crosses some edges of a cube, each kept `margin` from their ends.
    fn mean(&self, cube: IVec3, margin: f32, counts: impl Fn(Edge) -> bool) -> Site {
        let (mut sum, mut count) = (Vec3::ZERO, 0.0);
        for edge in edges_of(cube).filter(|&edge| self.is_crossed(edge) && counts(edge)) {
            let [from, to] = edge.ends().map(|end| self.value(end));
            let share = (from / (from - to)).clamp(margin, 1.0 - margin);
            sum += (edge.from - cube).as_vec3() + Vec3::AXES[edge.axis] * share;
            count += 1.0;
        }
        Site { cube, within: (sum / count * STEPS_PER_CELL).round() / STEPS_PER_CELL }
    }

    /// A vertex that the plain net lacks.
    fn added(&self, cube: IVec3, edges: &[Edge]) -> Site {
        self.mean(cube, CROSSING_MARGIN, |edge| edges.contains(&edge))
    }

    /// The crossed edges of a face, which lies across `normal` from its lowest corner.
    fn crossings(&self, face: IVec3, normal: usize) -> Vec<Edge> {
        let [u, v] = [1, 2].map(|step| (normal + step) % 3);
        let sides = [(face, u), (face, v), (face + IVec3::AXES[v], u), (face + IVec3::AXES[u], v)];
        sides
            .into_iter()
            .map(|(from, axis)| Edge { from, axis })
            .filter(|&edge| self.is_crossed(edge))
            .collect()
    }

    /// The edge at which the sheet through `edge` leaves a face. Of two sheets, each cuts off a corner of air.
    fn partner(&self, edge: Edge, crossings: &[Edge]) -> Edge {
        let air = edge.ends()[usize::from(self.is_rock(edge.from))];
        let is_partner =
            |other: &&Edge| **other != edge && (crossings.len() == 2 || other.ends().contains(&air));
        crossings.iter().find(is_partner).copied().unwrap_or(edge)
    }

    /// The vertex of the sheet that passes through one edge of a cube.
    fn sheet_centre(&self, cube: IVec3, edge: Edge) -> Site {
        if self.is_simple(cube) {
            return self.centre(cube).inside();
        }
        let mut sheet = vec![edge];
        let mut visited = 0;
        while let Some(&edge) = sheet.get(visited) {
            for normal in (0..3).filter(|&normal| normal != edge.axis) {
                let mut face = cube;
                face[normal] = edge.from[normal];
                let partner = self.partner(edge, &self.crossings(face, normal));
                if !sheet.contains(&partner) {
                    sheet.push(partner);
                }
            }
            visited += 1;
        }
        self.added(cube, &sheet)
    }

    /// The triangles around a crossed edge, anticlockwise as seen from the air.
    pub(super) fn triangles_around(&self, edge: Edge) -> Vec<[Site; 3]> {
        let [u, v] = [1, 2].map(|step| IVec3::AXES[(edge.axis + step) % 3]);
        let cubes = [edge.from - u - v, edge.from - v, edge.from, edge.from - u];
        let mut ring = Vec::with_capacity(8);
        for (k, &cube) in cubes.iter().enumerate() {
            ring.push(self.sheet_centre(cube, edge));
            let face = cube.max(cubes[(k + 1) % 4]);
            let crossings = self.crossings(face, (edge.axis + 1 + k % 2) % 3);
            if crossings.len() == 4 {
                ring.push(self.added(face, &[edge, self.partner(edge, &crossings)]));
            }
        }
        if !self.is_rock(edge.from) {
            ring.reverse();
        }
        let hub = self.added(edge.from, &[edge]);
        (0..ring.len()).map(|k| [hub, ring[k], ring[(k + 1) % ring.len()]]).collect()
    }

    /// Towards the air, from the trilinear interpolation of the cube's corners.
    pub(super) fn gradient(&self, Site { cube, within }: Site) -> Vec3 {
        let term = |edge: Edge| {
            let [from, to] = edge.ends().map(|end| self.value(end));
            let mut nearness = 1.0 - ((edge.from - cube).as_vec3() - within).abs();
            nearness[edge.axis] = 1.0;
            Vec3::AXES[edge.axis] * (to - from) * nearness.element_product()
        };
        edges_of(cube).map(term).sum()
    }
}

/// The corner of a cube whose bits are its steps along x, y and z.
fn corner(bits: i32) -> IVec3 {
    IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2 & 1)
}

fn edges_of(cube: IVec3) -> impl Iterator<Item = Edge> {
    let pairs = (0..8).flat_map(|bits| (0..3).map(move |axis| (bits, axis)));
    pairs
        .filter(|(bits, axis)| bits >> axis & 1 == 0)
        .map(move |(bits, axis)| Edge { from: cube + corner(bits), axis })
}

/// The corners at the low end of each axis, one bit for each.
const LOW_CORNERS: [u8; 3] = [0x55, 0x33, 0x0f];

/// Each corner's neighbour along an axis.
fn across(corners: u8, axis: usize) -> u8 {
    (corners & LOW_CORNERS[axis]) << (1 << axis) | (corners & !LOW_CORNERS[axis]) >> (1 << axis)
}

/// Whether edges of the cube join all of these corners.
fn is_connected(corners: u8) -> bool {
    let grow = |piece: u8, _| (piece | across(piece, 0) | across(piece, 1) | across(piece, 2)) & corners;
    (0..7).fold(corners & corners.wrapping_neg(), grow) == corners
}

/// Whether a face has rock at two opposite corners and air at the others.
fn has_ambiguous_face(rock: u8) -> bool {
    (0..3).any(|u| {
        let v = (u + 1) % 3;
        rock & across(across(rock, u), v) & !across(rock, u) & !across(rock, v) != 0
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_surface_of_any_noise_is_closed_faces_the_air_and_has_two_triangles_at_each_edge() {
        const SIDE: i32 = 12;
        let sample = |index: i32| IVec3::new(index % SIDE, index / SIDE % SIDE, index / SIDE / SIDE);
        for seed in 0..20 {
            let mut random = fastrand::Rng::with_seed(seed);
            // Air all round, and many values that are zero or nearly so.
            let value = |at: IVec3| match at.min_element() > 0 && at.max_element() < SIDE - 1 {
                true => (random.i32(-3..=3) as f32).powi(7),
                false => 1.0,
            };
            let sdf: Vec<f32> = (0..SIDE.pow(3)).map(sample).map(value).collect();
            let volume = Volume { sdf: &sdf, strides: [1, SIDE as usize, (SIDE * SIDE) as usize] };
            let (mut sides, mut enclosed) = (HashSet::new(), 0.0);
            for from in (0..SIDE.pow(3)).map(sample).filter(|at| at.max_element() < SIDE - 1) {
                let crossed = (0..3).map(|axis| Edge { from, axis }).filter(|&edge| volume.is_crossed(edge));
                for edge in crossed {
                    for [a, b, c] in
                        volume.triangles_around(edge).into_iter().map(|sites| sites.map(Site::steps))
                    {
                        assert!(
                            [(a, b), (b, c), (c, a)].into_iter().all(|side| sides.insert(side)),
                            "{seed}"
                        );
                        enclosed += a.as_dvec3().dot(b.as_dvec3().cross(c.as_dvec3()));
                    }
                }
            }
            assert!(
                enclosed > 0.0 && sides.iter().all(|&(a, b)| a != b && sides.contains(&(b, a))),
                "{seed}"
            );
        }
    }
}
