//! Meshes of a region: the land, its water, and the formats they are written in.

mod caves;
mod glb;
mod obj;
mod simplify;
mod stl;
mod water;

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::atomic::Staged;
use super::plan::{Output, Plan};
use super::write::{Finished, SAMPLING_WORK};
use super::{ExportError, Format, Progress, blocks, raster};
use crate::mesh::terrace::TerraceField;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};

pub(super) fn write(
    plan: &Plan,
    grid: &Grid,
    output: &Output,
    progress: &Progress,
) -> Result<Finished, ExportError> {
    let samples = Samples::take(&plan.terrain, grid, progress)?;
    let is_solid = output.format == Format::Stl;
    let land = match plan.terrain.terrace_levels().filter(|_| !is_solid) {
        _ if plan.meshes_caves(output.format) => caves::surface(&plan.terrain, &samples, progress)?,
        Some(levels) => samples.terraces(levels),
        None => samples.height_field(plan.request.simplify_m, &progress.cancel)?,
    };
    let model = Model { water: if is_solid { Part::default() } else { water::surface(&samples) }, land };
    drop(samples);
    let [min, max] = model.land.bounds();
    let range = plan.fixed_range(output).unwrap_or(raster::covering([min[1], max[1]]));
    let file = Staged::written_by(&output.path, |out| {
        let out = &mut UntilCancelled { out, cancel: &progress.cancel };
        match output.format {
            Format::Stl => stl::write(&model.land, range[0] as f32, out),
            Format::Obj => obj::write(&model, out),
            _ => glb::write(&model, out),
        }
    });
    progress.cancel.check()?;
    progress.advance(grid.len());
    Ok(Finished { file: file.map_err(ExportError::writing(&output.path))?, output: output.clone(), range })
}

/// A large mesh takes many seconds to write as text.
struct UntilCancelled<'a, Out> {
    out: Out,
    cancel: &'a Cancel,
}

impl<Out: Write> Write for UntilCancelled<'_, Out> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.cancel.check().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

struct Model {
    land: Part,
    water: Part,
}

impl Model {
    const WATER: &str = "Water";

    /// The parts that have any triangles, with their names.
    fn parts(&self) -> impl Iterator<Item = (&'static str, &Part)> {
        [("Terrain", &self.land), (Self::WATER, &self.water)]
            .into_iter()
            .filter(|(_, part)| !part.indices.is_empty())
    }
}

/// Triangles, counter-clockwise from outside. x and z count from the region's north-west sample.
#[derive(Default)]
struct Part {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    /// Linear RGB.
    colours: Vec<[f32; 3]>,
    indices: Vec<u32>,
}

impl Part {
    fn add_vertex(&mut self, position: [f32; 3], normal: [f32; 3], colour: [f32; 3]) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.colours.push(colour.map(|part| part.clamp(0.0, 1.0)));
        self.positions.len() as u32 - 1
    }

    fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.indices.as_chunks().0.iter().map(|triangle| triangle.map(|index| index as usize))
    }

    /// The lowest and highest corner.
    fn bounds(&self) -> [[f32; 3]; 2] {
        let widen = |[min, max]: [[f32; 3]; 2], point: &[f32; 3]| {
            [
                [0, 1, 2].map(|axis| min[axis].min(point[axis])),
                [0, 1, 2].map(|axis| max[axis].max(point[axis])),
            ]
        };
        self.positions.iter().fold([[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]], widen)
    }
}

#[derive(Clone, Copy, Default)]
struct Point {
    height: f32,
    unterraced: f32,
    water_level: f32,
    normal: [f32; 3],
    colour: [f32; 3],
}

/// What a mesh needs of each sample of a grid and of an apron one sample wide.
struct Samples {
    grid: Grid,
    points: Vec<Point>,
}

impl Samples {
    fn take(terrain: &Terrain, grid: &Grid, progress: &Progress) -> Result<Self, Cancelled> {
        let padded = grid.padded(1);
        let points = Mutex::new(vec![Point::default(); padded.len()]);
        blocks::cut(terrain, &padded).try_for_each(|block| {
            let surface = terrain.surface(&block.grid, &progress.cancel)?;
            let (relief, width) = (&surface.relief, block.grid.width());
            let mut points = points.lock().unwrap_or_else(PoisonError::into_inner);
            for k in 0..block.grid.len() {
                points[(block.row + k / width) * padded.width() + block.column + k % width] = Point {
                    height: relief.height[k],
                    unterraced: relief.unterraced[k],
                    water_level: relief.water_level[k],
                    normal: surface.normal[k],
                    colour: surface.colour[k],
                };
            }
            progress.advance(block.grid.len() * SAMPLING_WORK);
            Ok(())
        })?;
        Ok(Self { grid: *grid, points: points.into_inner().unwrap_or_else(PoisonError::into_inner) })
    }

    fn at(&self, column: usize, row: usize) -> &Point {
        &self.points[(row + 1) * (self.grid.width() + 2) + column + 1]
    }

    fn position(&self, column: usize, row: usize, height: f32) -> [f32; 3] {
        let [x, z] = [column, row].map(|count| (count as f64 * self.grid.cell()) as f32);
        [x, height, z]
    }

    fn height_field(&self, simplify_m: Option<f64>, cancel: &Cancel) -> Result<Part, Cancelled> {
        let (width, count) = (self.grid.width(), self.grid.len());
        let mut part = Part::default();
        let mut add_sample = |k: usize| {
            let (column, row) = (k % width, k / width);
            let point = self.at(column, row);
            part.add_vertex(self.position(column, row, point.height), point.normal, point.colour)
        };
        let indices = if let Some(tolerance) = simplify_m {
            let heights: Vec<_> = (0..count).map(|k| self.at(k % width, k / width).height).collect();
            let mut vertices = vec![None; count];
            let kept = simplify::triangulate(&heights, width, tolerance, cancel)?;
            kept.into_iter()
                .map(|k| *vertices[k as usize].get_or_insert_with(|| add_sample(k as usize)))
                .collect()
        } else {
            (0..count).for_each(|k| _ = add_sample(k));
            let cells = (0..count - width).filter(|k| k % width != width - 1);
            cells
                .flat_map(|k| [k, k + width, k + 1, k + 1, k + width, k + width + 1].map(|k| k as u32))
                .collect()
        };
        Ok(Part { indices, ..part })
    }

    fn terraces(&self, levels: &[f32]) -> Part {
        let unterraced: Vec<_> = self.points.iter().map(|point| point.unterraced).collect();
        let (width, height, cell_m) = (self.grid.width(), self.grid.height(), self.grid.cell() as f32);
        let mesh = TerraceField { unterraced: &unterraced, width, height, cell_m, levels }.mesh();
        let mut part = Part { indices: mesh.indices, ..Part::default() };
        for vertex in mesh.vertices {
            part.add_vertex(vertex.position, vertex.normal, self.points[vertex.sample].colour);
        }
        part
    }
}
