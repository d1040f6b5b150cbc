//! Meshes of a region: the land, its water, roads and plants, and the formats they are written in.

mod caves;
mod glb;
mod ground;
mod obj;
mod part;
mod plant_models;
mod roads;
mod samples;
mod simplify;
mod stl;
mod water;

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use super::atomic::Staged;
use super::engines::Engine;
use super::error::ExportError;
use super::format::Format;
use super::ground::Ground;
use super::layer::Layer;
use super::output::{Finished, Output, code_range};
use super::plan::{Plan, Tile};
use super::progress::{Progress, SAMPLING_WORK};
use super::raster;
use crate::terrain::{Cancel, Grid};
pub(super) use part::Part;
use part::{Material, Object, Picture};
pub(super) use plant_models::{plant_model_name, plant_models};
use samples::Samples;
pub(super) use water::cell_levels;

/// Also returns the ground, for what stands on it.
pub(super) fn write_land(
    plan: &Plan,
    tile: &Tile,
    output: &Output,
    progress: &Progress,
) -> Result<(Finished, Part), ExportError> {
    let mut land = land(plan, &tile.area, output, progress)?;
    let values = land.bounds().map(|corner| corner[1]);
    let range = plan.fixed_range(output).unwrap_or(code_range(values));
    let finished = if output.format == Format::Stl {
        let scale = plan.request.print.scale(plan.request.tile_side_m());
        let file = stage(&output.path, progress, |out| stl::write(&land, range[0] as f32, scale, out))?;
        Finished::new(output, file, range)
    } else {
        write_coloured(plan, tile, output, &mut land, range, progress)?
    };
    progress.advance(tile.area.len());
    Ok((Finished { values: Some(values), ..finished }, land))
}

fn land(plan: &Plan, area: &Grid, output: &Output, progress: &Progress) -> Result<Part, ExportError> {
    let samples = Samples::take(&plan.terrain, area, progress)?;
    if plan.meshes_caves(output) {
        match caves::surface(&plan.terrain, &samples, progress) {
            Err(ExportError::BadRequest(reason)) if plan.may_leave_caves_out() => {
                progress.warn(format!("caves are left out of the mesh: {reason}"));
            }
            outcome => return outcome,
        }
    }
    Ok(match plan.terrain.terrace_levels().filter(|_| plan.has_walls(output)) {
        Some(levels) => ground::terraces(&samples, levels),
        None => ground::height_field(&samples, plan.request.simplify_m, &progress.cancel)?,
    })
}

/// A GLB or an OBJ. It holds the water too, unless that has a file of its own.
fn write_coloured(
    plan: &Plan,
    tile: &Tile,
    output: &Output,
    land: &mut Part,
    range: [f64; 2],
    progress: &Progress,
) -> Result<Finished, ExportError> {
    let (pixels, is_obj) = (plan.pixels(tile, output), output.format == Format::Obj);
    let has_water = tile.outputs.iter().all(|other| other.layer != Layer::Water);
    let mut water = if has_water {
        water::surface(&plan.terrain, &tile.area, &progress.cancel)?
    } else {
        Part::default()
    };
    land.drape(&pixels);
    water.drape(&pixels);

    let picture = Output::new(
        if is_obj { output.beside_obj("png") } else { output.path.clone() },
        Layer::Colour,
        Format::Png,
    );
    let mut png = Vec::new();
    let texture = if plan.is_textured(output) {
        raster::write(plan, &pixels, &[&picture], progress)?.pop()
    } else {
        None
    };
    if let Some(texture) = texture.as_ref().filter(|_| !is_obj) {
        let mut file = texture.file.file();
        file.rewind()
            .and_then(|()| file.read_to_end(&mut png))
            .map_err(ExportError::writing(&output.path))?;
        // glTF multiplies the texture by the first vertex colours.
        let colours = std::mem::take(&mut land.colours);
        if plan.request.engine != Some(Engine::Godot) {
            (land.colours, land.spare_colours) = (vec![[1.0; 3]; colours.len()], colours);
        }
    }
    let material = Material::matte(
        "Terrain",
        texture.as_ref().map(|_| Picture { png: &png, repeats: false, alpha_cutoff: None }),
    );
    let objects: Vec<_> =
        [Object::of(land, material), Object::of(&water, water::MATERIAL)].into_iter().flatten().collect();
    if !is_obj {
        return Ok(Finished::new(
            output,
            stage(&output.path, progress, |out| glb::write(&objects, out))?,
            range,
        ));
    }
    let materials = output.beside_obj("mtl");
    let file = stage(&output.path, progress, |out| obj::write(&objects, &materials, out))?;
    let mtl = stage(&materials, progress, |out| obj::write_materials(&objects, &picture.path, out))?;
    let companions =
        [(materials, mtl)].into_iter().chain(texture.map(|texture| (picture.path, texture.file)));
    Ok(Finished { companions: companions.collect(), ..Finished::new(output, file, range) })
}

pub(super) fn write_water(
    plan: &Plan,
    tile: &Tile,
    output: &Output,
    progress: &Progress,
) -> Result<Staged, ExportError> {
    let mut water = water::surface(&plan.terrain, &tile.area, &progress.cancel)?;
    water.drape(&plan.pixels(tile, output));
    progress.advance(tile.area.len() * (SAMPLING_WORK + 1));
    stage(&output.path, progress, |out| glb::write(Object::of(&water, water::MATERIAL).as_slice(), out))
}

pub(super) fn write_roads(
    ground: &Ground,
    output: &Output,
    progress: &Progress,
) -> Result<Staged, ExportError> {
    let roads = roads::ribbons(ground, &progress.cancel)?;
    progress.advance(ground.area.len() * (SAMPLING_WORK + 1));
    stage(&output.path, progress, |out| {
        glb::write(Object::of(&roads, Material::matte("Roads", None)).as_slice(), out)
    })
}

fn stage(
    path: &Path,
    progress: &Progress,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Staged, ExportError> {
    let file = Staged::written_by(path, |out| write(&mut UntilCancelled { out, cancel: &progress.cancel }));
    progress.cancel.check()?;
    file.map_err(ExportError::writing(path))
}

/// A writer that fails once cancelled, because a large mesh takes many seconds to write as text.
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
