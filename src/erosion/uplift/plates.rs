//! Plates: the regions that are solved whole. Each holds at most one continent, and sea lies between them.
//!
//! They are the cells of a Voronoi diagram of a jittered lattice, seen through a fractal domain warp.
//! Lengths here are in spacings of the plates.

use fearless_simd::{f32x8, prelude::*};
use glam::Vec2;

use super::{layout::Layout, reach::signed_random};
use crate::{
    erosion::window::Window,
    noise::{
        Fractal, Grid, Wrap, derive_seed, hash_cell,
        math::{max, soft_limit},
        vectorised,
    },
};

/// The most that a plate's centre lies from its lattice point, along each axis.
const JITTER: f32 = 0.3;
/// The warp's wavelength and octaves, and the most that it moves a place.
const WARP_WAVELENGTH: f64 = 0.7;
const WARP_OCTAVES: u32 = 5;
const MAX_WARP: f32 = 0.28;
/// No plate reaches farther from its lattice point than this, along each axis.
const EXTENT: f32 = 1.0;
/// Its land ends this much sooner, so that ocean surrounds it.
const EXTENT_MARGIN: f32 = 0.07;

#[derive(Debug)]
pub(super) struct Plates {
    layout: Layout,
    wrap: Wrap,
    seed: u64,
    warp: [Fractal; 2],
    /// The warp's noise at zero, which is taken away so that zero is the centre of a plate.
    warp_at_zero: [f32; 2],
}

/// Where a sample lies in a plate.
#[derive(Clone, Copy, Default)]
pub(super) struct PlatePlace {
    /// The plate, or its original in a world that repeats.
    pub(super) plate: [i64; 2],
    /// From its lattice point, without the warp.
    pub(super) offset: Vec2,
    /// The distance in from its border; negative outside it.
    pub(super) inward: f32,
    /// The distance from its centre.
    pub(super) outward: f32,
}

/// The perpendicular bisectors between a plate's centre and those around it.
struct Borders {
    centre: Vec2,
    /// The x and z of their normals, and their distances from the centre.
    lines: [[f32; 24]; 3],
}

impl Borders {
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, plate: [i64; 2], offset: Vec2, shift: Vec2) -> PlatePlace {
        let (warped, [east, south, distance]) = (offset + shift - self.centre, &self.lines);
        let mut inward = f32x8::splat(simd, EXTENT - EXTENT_MARGIN - max(offset.x.abs(), offset.y.abs()));
        for line in (0..distance.len()).step_by(8) {
            let lanes = |values: &[f32]| f32x8::from_slice(simd, &values[line..line + 8]);
            inward = inward.min(lanes(distance) - lanes(east) * warped.x - lanes(south) * warped.y);
        }
        PlatePlace { plate, offset, inward: inward.reduce_min(), outward: warped.length() }
    }
}

impl Plates {
    pub(super) fn new(layout: Layout, wrap: Wrap, seed: u64) -> Self {
        let warp = [0, 1].map(|axis| {
            Fractal::plain(WARP_WAVELENGTH * layout.plate_m, WARP_OCTAVES, derive_seed(seed, axis), wrap)
        });
        let zero = layout.grid(0, Window::square([0, 0], 1));
        Self { layout, wrap, seed, warp_at_zero: warp.each_ref().map(|noise| noise.fill(&zero)[0]), warp }
    }

    /// The cells of tier 0 that a plate may cover.
    pub(super) fn extent(layout: &Layout, plate: [i64; 2]) -> Window {
        layout.core(0, plate).padded(Self::overhang(layout))
    }

    /// The cells by which a plate may pass its square of the lattice.
    pub(super) fn overhang(layout: &Layout) -> usize {
        ((EXTENT - 0.5) * layout.plate_cells as f32) as usize
    }

    /// Seeds a plate's random choices.
    pub(super) fn seed_of(&self, plate: [i64; 2]) -> u64 {
        let [i, j] = self.layout.original(0, plate);
        hash_cell(self.seed, i, j)
    }

    /// From its lattice point.
    fn centre(&self, plate: [i64; 2]) -> Vec2 {
        let jitter = if self.layout.original(0, plate) == [0, 0] { 0.0 } else { JITTER };
        Vec2::from([0, 1].map(|axis| jitter * signed_random(self.seed_of(plate), axis)))
    }

    fn borders(&self, plate: [i64; 2]) -> Borders {
        let mut borders = Borders { centre: self.centre(plate), lines: [[0.0; 24]; 3] };
        let steps = Window::square([0, 0], 1).padded(2).cells().filter(|&step| step != [0, 0]);
        for (line, [i, j]) in steps.enumerate() {
            let toward =
                Vec2::new(i as f32, j as f32) + self.centre([plate[0] + i, plate[1] + j]) - borders.centre;
            let [east, south, distance] = &mut borders.lines;
            [east[line], south[line]] = toward.normalize().to_array();
            distance[line] = toward.length() / 2.0;
        }
        borders
    }

    /// How far the warp moves each sample.
    fn shifts(&self, grid: &Grid) -> Vec<Vec2> {
        let [east, south] = [0, 1].map(|axis| {
            let mut shifts = self.warp[axis].fill(grid);
            vectorised!(for shift in &mut shifts {
                *shift = soft_limit(*shift - self.warp_at_zero[axis], MAX_WARP);
            });
            shifts
        });
        east.into_iter().zip(south).map(Vec2::from).collect()
    }

    /// Where each cell of a window of tier 0 lies in a plate. The window is not empty.
    pub(super) fn places_in(&self, plate: [i64; 2], window: Window) -> Vec<PlatePlace> {
        let (borders, cells) = (self.borders(plate), self.layout.plate_cells);
        let (shifts, side) = (self.shifts(&self.layout.grid(0, window)), window.size[0]);
        let offset = |axis: usize, index: usize| {
            (window.corner[axis] - plate[axis] * cells + index as i64) as f32 / cells as f32
        };
        let offsets = (0..shifts.len() / side)
            .flat_map(|j| (0..side).map(move |i| Vec2::new(offset(0, i), offset(1, j))));
        let mut places = Vec::with_capacity(shifts.len());
        vectorised!(simd => for (offset, &shift) in offsets.zip(&shifts) {
            places.push(borders.place(simd, plate, offset, shift));
        });
        places
    }

    /// Where each sample lies in its own plate. A lone island's plate has no neighbours.
    pub(super) fn locate(&self, grid: &Grid, is_lone: bool) -> Vec<PlatePlace> {
        let split = |axis: usize, metres: f64| {
            let plates = self.wrap.reduce(axis, metres) / self.layout.plate_m;
            (plates.round() as i64, (plates - plates.round()) as f32)
        };
        let columns: Vec<_> = (0..grid.width()).map(|i| split(0, grid.x(i))).collect();
        let samples = (0..grid.height())
            .map(|j| split(1, grid.z(j)))
            .flat_map(|row| columns.iter().map(move |&column| [column, row]));
        let mut last = ([0, 0], self.borders([0, 0]));
        let place = |([(i, x), (j, z)], shift): ([(i64, f32); 2], Vec2)| {
            let from = |plate: [i64; 2]| Vec2::new((i - plate[0]) as f32 + x, (j - plate[1]) as f32 + z);
            let near = Window::square([i, j], 1).padded(usize::from(!is_lone)).cells();
            let distance =
                |plate: &[i64; 2]| (from(*plate) + shift).distance_squared(self.centre(*plate)).to_bits();
            let plate = near.min_by_key(distance).unwrap_or([i, j]);
            if last.0 != plate {
                last = (plate, self.borders(plate));
            }
            vectorised!(simd => last.1.place(simd, self.layout.original(0, plate), from(plate), shift))
        };
        samples.zip(self.shifts(grid)).map(place).collect()
    }
}
