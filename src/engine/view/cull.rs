//! Makes a view's draw list: frustum culling, each patch's shaders and decimation, each plant's
//! form, then sorting and batching.

use std::ops::Range;

use glam::{Mat4, Vec3Swizzles};

use super::{
    draw_list::{Background, Draw, DrawList, GRASS_SIDE, Patch, PatchKind, PlantRun},
    frustum::Frustum,
    state::{Style, ViewState},
};
use crate::engine::{
    flora::MODELS,
    streaming::{
        chunk::Chunk,
        chunk_mesh::CAVE_LOD,
        chunk_plants::{PLANT_LOD, PlantInstance},
        lod::Bounds,
        quadrant::{Quadrant, Water},
    },
};

/// A patch may geomorph this far outside its own bounds.
const MORPH_MARGIN_CELLS: f64 = 2.0;
/// Grass is drawn while the eye's height above the ground is in this range.
const GRASS_EYE_HEIGHT_M: Range<f32> = -20.0..70.0;
/// The quality's model range multiplies a plant's height plus this, so that small plants are models too.
pub(crate) const MODEL_RANGE_BIAS_M: f32 = 4.0;
/// An instance may be this much wider than its model, and reach this far under its foot.
const MAX_MODEL_WIDENING: f64 = 1.2;
const MODEL_ROOT_M: f32 = 1.0;
/// Models are sorted front to back in rings, this many for each doubling of the distance, and
/// batched within each ring.
const MODEL_RINGS_PER_OCTAVE: f64 = 1.5;

pub(super) fn draw_list(view: &ViewState) -> DrawList {
    let mut visible = Visible::cull(view, view.lens.clip_from_eye());
    if let Some(whole) = view.lens.whole_clip_from_eye() {
        // Water reflects land that lies in other tiles of the picture.
        visible.list.needs_horizon = Visible::cull(view, whole).list.needs_horizon;
    }
    visible.into_batches()
}

/// What has passed culling, not yet sorted.
struct Visible<'a> {
    view: &'a ViewState,
    frustum: Frustum,
    list: DrawList,
    /// With their distances in metres.
    impostors: Vec<(f64, PlantRun)>,
}

impl<'a> Visible<'a> {
    fn cull(view: &'a ViewState, clip_from_eye: Mat4) -> Self {
        let (eye, chunks, settings) = (view.eye(), &view.selection.chunks, view.quality.settings());
        let cascades = view.shadow_from_eye.map(|shadow_from_eye| Frustum::new(shadow_from_eye, eye));
        let list = DrawList { needs_horizon: vec![false; chunks.len()], ..DrawList::default() };
        let mut visible =
            Self { view, frustum: Frustum::new(clip_from_eye, eye), list, impostors: Vec::new() };
        // Children come first, so that a parent knows whether any of them is in view.
        for (index, selected) in chunks.iter().enumerate().rev() {
            let chunk = &*selected.chunk;
            for quadrant in 0..4 {
                let bounds = padded_bounds(view, index, quadrant);
                let in_view = visible.frustum.intersects(&bounds)
                    && bounds.distance(eye.with_y(bounds.min.y)) < view.selection.focus.far_m;
                visible.list.needs_horizon[index] |= in_view;
                if in_view && selected.drawn[quadrant] {
                    visible.add_patches(chunk, index, quadrant);
                }
                let mut plants = chunk.plants.quadrants[quadrant].clone();
                if bounds.greatest_distance(eye) < view.selection.focus.morph_range(chunk.key.lod)[0] {
                    plants.end -= chunk.plants.borrowed[quadrant];
                }
                // Chunks finer than `PLANT_LOD` have no plants of their own.
                let owns_plants = selected.drawn[quadrant] || chunk.key.lod == PLANT_LOD;
                if !shows_plants(view)
                    || !owns_plants
                    || plants.is_empty()
                    || chunk.key.lod > settings.tree_lod
                {
                    continue;
                }
                let run = PlantRun { chunk: index, instances: plants };
                if in_view {
                    visible.add_models(chunk, &run, &bounds);
                    visible.add_impostors(chunk, &run, &bounds);
                }
                for (casters, cascade) in visible.list.shadow_casters.iter_mut().zip(&cascades) {
                    if settings.shadow_texels > 0 && cascade.intersects(&bounds) {
                        push_or_merge(casters, &run);
                    }
                }
            }
            if visible.list.needs_horizon[index] {
                visible.add_caves(chunk, index);
                // A chunk geomorphs into its parent's horizon map.
                visible.list.needs_horizon[selected.parent] = true;
            }
        }
        visible
    }

    fn add_patches(&mut self, chunk: &Chunk, index: usize, quadrant: usize) {
        let (view, bounds) = (self.view, chunk.quadrant_bounds(quadrant));
        let measures = blended_measures(view, index, quadrant);
        let distance_m = bounds.distance(view.eye()) as f32;
        let tolerance_m = view.mesh_error_px * view.lens.pixel_angle_rad() * distance_m;
        // Skirts are cut away near a cave's mouth, so a decimated neighbour would leave a crack.
        let may_decimate = chunk.key.lod > CAVE_LOD || !view.world().caves.enabled;
        let of_top =
            measures.errors_m.iter().rposition(|&error| may_decimate && error <= tolerance_m).unwrap_or(0);
        // The errors cover only the top surface, so the seabed's stride is at most 2.
        let of_ground = if measures.water == Water::None { of_top } else { of_top.min(1) };

        let mut add = |kind, decimation| {
            self.list.patches.push(Patch { kind, decimation, chunk: index, quadrant, distance_m })
        };
        if view.cutaway.is_some_and(|cutaway| cutaway.contains_centre_of(&bounds)) {
            add(PatchKind::CutawayPit, 0);
        } else if chunk.terraces.is_some() || view.eye_depth_m > 0.0 {
            match chunk.terraces {
                Some(_) => add(PatchKind::Terraces, 0),
                None => add(PatchKind::Seabed, of_ground),
            }
            if measures.water != Water::None && !view.style.shows_data() {
                add(
                    if view.eye_depth_m > 0.0 { PatchKind::WaterUnderside } else { PatchKind::TerraceWater },
                    of_top,
                );
            }
        } else if view.style.shows_data() {
            add(PatchKind::Data, of_ground);
        } else if measures.has_cave_mouth && chunk.key.lod <= CAVE_LOD {
            add(PatchKind::CaveMouth, 0);
        } else {
            let kind = match measures.water {
                Water::None => PatchKind::Ground,
                Water::Some => PatchKind::Shore,
                Water::All => PatchKind::OpenWater,
            };
            add(kind, of_top);
        }
    }

    fn add_caves(&mut self, chunk: &Chunk, index: usize) {
        if chunk.caves.as_ref().is_some_and(|caves| !caves.mesh.indices.is_empty()) {
            let bounds = chunk.bounds();
            let is_cut_away = self.view.cutaway.is_some_and(|cutaway| cutaway.contains_centre_of(&bounds));
            self.list.patches.push(Patch {
                kind: if is_cut_away { PatchKind::CutawayCaves } else { PatchKind::Caves },
                decimation: 0,
                chunk: index,
                quadrant: 0,
                distance_m: bounds.distance(self.view.eye()) as f32,
            });
        }
    }

    fn add_models(&mut self, chunk: &Chunk, run: &PlantRun, bounds: &Bounds) {
        let (eye, model_range) = (self.view.eye(), self.view.quality.settings().model_range);
        // `place_plant` in plant_instance.wgsl hides the impostors within the same range.
        let range_m = |height_m: f32| f64::from(model_range * (height_m + MODEL_RANGE_BIAS_M));
        if bounds.distance(eye) > range_m(chunk.plants.tallest_m) {
            return;
        }
        let counterpart = self.view.counterpart(run.chunk);
        let is_near_and_in_view = |plant: &&PlantInstance| {
            let (mut foot, height) = (plant.position(), f64::from(plant.height_m));
            if let Some((other, share)) = counterpart {
                foot.y += f64::from(share) * (f64::from(other.heights_at(foot.xz()).x) - foot.y);
            }
            let radius = f64::from(MODELS[usize::from(plant.model)].radius) * height * MAX_MODEL_WIDENING;
            let (low, high) = (foot.y as f32 - MODEL_ROOT_M, (foot.y + height) as f32);
            foot.distance_squared(eye) < range_m(plant.height_m).powi(2)
                && self.frustum.intersects(&Bounds::over(foot.xz() - radius, 2.0 * radius, low, high))
        };
        let plants = &chunk.plants.instances[run.instances.start as usize..run.instances.end as usize];
        self.list.models.extend(plants.iter().filter(is_near_and_in_view));
    }

    fn add_impostors(&mut self, chunk: &Chunk, run: &PlantRun, bounds: &Bounds) {
        let offset = (bounds.min + bounds.max) / 2.0 - self.view.eye();
        let (Range { start, end }, buffer_len) =
            (run.instances.clone(), 2 * chunk.plants.instances.len() as u32);
        let is_south_east = offset.x + offset.z > 0.0;
        let instances = if is_south_east { start..end } else { buffer_len - end..buffer_len - start };
        self.impostors.push((offset.length(), PlantRun { chunk: run.chunk, instances }));
    }

    fn into_batches(self) -> DrawList {
        let Self { view, mut list, mut impostors, .. } = self;
        let DrawList { main, patches, models, .. } = &mut list;

        let rows = view.quality.settings().grass_rings * GRASS_SIDE;
        if rows > 0 && shows_grass(view) {
            main.push(Draw::Grass { rows });
        }

        let ring = |plant: &PlantInstance| {
            (plant.position().distance(view.eye()).log2() * MODEL_RINGS_PER_OCTAVE) as u8
        };
        models.sort_by_cached_key(|plant| (ring(plant), plant.model));
        let model_batches = batches(models, |a, b| a.model == b.model);
        main.extend(
            model_batches.map(|(first, instances)| Draw::Models { model: first.model.into(), instances }),
        );

        impostors.sort_by(|a, b| a.0.total_cmp(&b.0));
        main.extend(impostors.into_iter().map(|(_, run)| Draw::Impostors(run)));

        let state = |patch: &Patch| (patch.kind, patch.decimation);
        patches.sort_by(|a, b| state(a).cmp(&state(b)).then(a.distance_m.total_cmp(&b.distance_m)));
        let patch_batches = batches(patches, |a, b| state(a) == state(b) && a.kind.mesh().is_none());
        main.extend(patch_batches.map(|(&first, instances)| Draw::Patches { first, instances }));

        main.push(Draw::Background(background(view)));
        if shows_clouds(view) {
            main.push(Draw::Clouds);
        }
        list
    }
}

/// A quadrant's measures, widened to hold for its blend with its counterpart.
fn blended_measures(view: &ViewState, index: usize, quadrant: usize) -> Quadrant {
    let chunk = &view.selection.chunks[index].chunk;
    let mut measures = chunk.quadrants[quadrant];
    if let Some((counterpart, share)) = view.counterpart(index) {
        let bounds = chunk.quadrant_bounds(quadrant);
        let other = &counterpart.quadrants[counterpart.key.quadrant_at((bounds.min + bounds.max).xz() / 2.0)];
        measures.lowest_ground_m = measures.lowest_ground_m.min(other.lowest_ground_m);
        measures.highest_m = measures.highest_m.max(other.highest_m);
        if other.water != measures.water {
            measures.water = Water::Some;
        }
        if counterpart.key == chunk.key {
            measures
                .errors_m
                .iter_mut()
                .zip(other.errors_m)
                .for_each(|(own, other)| *own += share * (other - *own));
        }
    }
    measures
}

/// A quadrant's bounds, with room for its blend, its geomorph, its trees and its caves.
fn padded_bounds(view: &ViewState, index: usize, quadrant: usize) -> Bounds {
    let chunk = &view.selection.chunks[index].chunk;
    let Bounds { mut min, mut max } = chunk.quadrant_bounds(quadrant);
    if view.blend.is_some() {
        let measures = blended_measures(view, index, quadrant);
        (min.y, max.y) = (measures.lowest_ground_m.into(), measures.highest_m.into());
    }
    let margin = MORPH_MARGIN_CELLS * chunk.key.cell() + f64::from(chunk.plants.tallest_m);
    let mut bounds = Bounds { min: min - margin, max: max + margin };
    if view.world().caves.enabled {
        bounds.min.y -= view.cutaway_depth_m();
    }
    bounds
}

fn shows_plants(view: &ViewState) -> bool {
    view.style == Style::Natural && view.eye_depth_m == 0.0
}

fn shows_grass(view: &ViewState) -> bool {
    shows_plants(view)
        && GRASS_EYE_HEIGHT_M.contains(&view.eye_height_m)
        && view.cutaway.is_none()
        && view.world().plants.density > 0.0
        && view.terrain.terrace_levels().is_none()
}

fn background(view: &ViewState) -> Background {
    if view.marks_holes {
        Background::HoleMarker
    } else if view.eye_depth_m > 0.0 {
        Background::Underwater
    } else {
        Background::Sky
    }
}

fn shows_clouds(view: &ViewState) -> bool {
    view.world().sky.clouds > 0.0 && background(view) == Background::Sky && !view.style.shows_data()
}

/// The first item and the range of each run of items that one instanced call can draw.
fn batches<T>(items: &[T], are_alike: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = (&T, Range<u32>)> {
    let mut end = 0;
    items.chunk_by(are_alike).map(move |batch| {
        end += batch.len() as u32;
        (&batch[0], end - batch.len() as u32..end)
    })
}

fn push_or_merge(runs: &mut Vec<PlantRun>, run: &PlantRun) {
    match runs.last_mut() {
        Some(last) if last.chunk == run.chunk && last.instances.end == run.instances.start => {
            last.instances.end = run.instances.end;
        }
        _ => runs.push(run.clone()),
    }
}
