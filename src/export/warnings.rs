//! Ways in which a result will not be what its request suggests.

use super::{format::Format, layer::Layer, output::Output, plan::Plan, request::CELLS_PER_TUNNEL};
use crate::noise::coarsest_cell_for;

/// Few printers have a larger bed.
const LARGE_BED_MM: f64 = 400.0;

impl Plan {
    /// Ways in which the result will not be what the request suggests.
    /// [`Progress::warnings`](super::Progress::warnings) has those that only the work can show.
    pub fn warnings(&self) -> Vec<String> {
        let (world, first) = (self.terrain.world(), &self.outputs[0]);
        let mut warnings = self.cell_warnings();
        match first.layer {
            Layer::Plants if !world.has_plants() => warnings.push("plants.density is 0, so the list is empty".into()),
            Layer::Roads if !world.has_roads() => warnings.push("the world has no road strokes, so the mesh is empty".into()),
            Layer::Flow if first.format.has_codes() && self.request.range.is_none() => warnings.push(
                "flow spans many powers of ten, so this picture is nearly all black; the flow-mask layer is logarithmic".into(),
            ),
            _ => {}
        }
        let side_m = self.request.tile_side_m();
        if first.format == Format::Stl && self.request.print.size_mm.is_none() && side_m > LARGE_BED_MM {
            warnings
                .push(format!("a slicer will read this STL as {side_m:.0} mm wide; --print-size scales it"));
        }
        let meshes =
            self.outputs.iter().filter(|output| output.is_land_mesh() && output.format != Format::Stl);
        warnings.extend(meshes.flat_map(|mesh| self.mesh_warnings(mesh)));
        warnings.extend(self.request.engine.into_iter().flat_map(|engine| engine.warnings(self)));
        warnings
    }

    fn cell_warnings(&self) -> Vec<String> {
        let (world, cell_m, mut warnings) = (self.terrain.world(), self.request.cell_m, Vec::new());
        let layer = self.outputs[0].layer;
        let is_climate = matches!(layer, Layer::Moisture | Layer::Temperature);
        if cell_m >= coarsest_cell_for(world.noise.scale) && world.source.file.is_empty() && !is_climate {
            let but = if world.continents.strength > 0.0 { ", but for its continents" } else { "" };
            warnings.push(format!(
                "a cell of {cell_m} m is too coarse for hills of {} m (noise.scale), so the land comes out flat{but}",
                world.noise.scale
            ));
        }
        let shows_rivers = matches!(
            layer,
            Layer::Height | Layer::Shaded | Layer::Water | Layer::WaterFlow | Layer::Features
        );
        if let Some(most_m) = self.terrain.river_cell().filter(|&most_m| shows_rivers && cell_m > most_m) {
            warnings.push(format!(
                "at a cell of {cell_m} m the land loses all or most of its rivers; large ones show at {} m or less",
                significant(most_m, f64::floor)
            ));
        }
        warnings
    }

    fn mesh_warnings(&self, mesh: &Output) -> Vec<String> {
        let (caves, mut warnings) = (&self.terrain.world().caves, Vec::new());
        let (has_caves, finest) = (self.meshes_caves(mesh), caves.tunnel_width / CELLS_PER_TUNNEL);
        if caves.enabled && self.request.cell_m > finest {
            let harm = if has_caves { "are rough" } else { "are left out" };
            warnings.push(format!("caves {harm} at this cell; use {finest:.1} m or less"));
        } else if caves.enabled && !has_caves {
            warnings.push("caves are left out of the mesh, since this cell is too fine for them".into());
        }
        if has_caves && self.terrain.terrace_levels().is_some() {
            warnings.push("in a mesh with caves, the walls of terraces are rounded".into());
        }
        if self.has_walls(mesh) && self.request.simplify_m.is_some() {
            warnings.push("meshes with caves or hard terraces are not simplified".into());
        }
        if self.has_walls(mesh) && self.request.picture_side().is_some() {
            warnings.push("meshes with caves or hard terraces have vertex colours, and no texture".into());
        }
        warnings
    }

    /// A warning if the lowest and highest of the first file's values lie beyond what it can hold.
    pub(super) fn clipping_warning(&self, values: [f32; 2]) -> Option<String> {
        let output = &self.outputs[0];
        let ([low, high], [least, most]) = (self.fixed_range(output)?, values);
        let (name, unit) = (output.layer.name(), output.layer.unit());
        let [from, to] = [significant(least.into(), f64::floor), significant(most.into(), f64::ceil)];
        if output.format == Format::Stl {
            return (least < low as f32).then(|| {
                format!("the ground goes down to {from} m, under the base at {low} m; with --print-size the base follows it")
            });
        }
        let is_clipped = output.format.has_codes()
            && output.layer.is_measure()
            && (least < low as f32 || most > high as f32);
        is_clipped.then(|| {
            format!("the {name} runs from {from} to {to} {unit}, and is clipped to {low} to {high}; --range {from},{to} keeps it all")
        })
    }
}

/// A whole number, or hundredths for a small one.
fn significant(value: f64, round: fn(f64) -> f64) -> f64 {
    let steps = if value.abs() < 10.0 { 100.0 } else { 1.0 };
    round(value * steps) / steps
}
