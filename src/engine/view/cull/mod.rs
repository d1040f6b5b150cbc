//! Makes a view's draw list: frustum culling, and each patch's shaders and decimation.

#[cfg(feature = "engine")]
pub(crate) mod casters;
pub(crate) mod plants;

use glam::Vec3Swizzles;

use super::{
    batching::{Impostors, batch},
    draw_list::{Detail, DrawList, Part, Patch, PatchKind},
    frustum::Frustum,
    state::ViewState,
};
use crate::engine::streaming::{
    chunk::Chunk,
    chunk_mesh::CAVE_LOD,
    chunk_plants::{PLANT_LOD, PlantInstance},
    lod::Bounds,
    quadrant::{Quadrant, Water},
};

/// A patch may geomorph this far outside its own bounds.
const MORPH_MARGIN_CELLS: f64 = 2.0;
/// Where each [`Detail`] gives way to the next.
pub(crate) const CLOSE_RANGE_M: f32 = 110.0;
pub(crate) const MIDDLE_RANGE_M: f32 = 1600.0;
/// Water mirrors the trees within this distance of the eye.
pub(crate) const MIRROR_RANGE_M: f32 = 640.0;

pub(super) fn draw_list(view: &ViewState) -> DrawList {
    let Visible { mut list, impostors, model_casters, .. } = Visible::cull(view);
    batch(view, &mut list, impostors, model_casters);
    list
}

/// What has passed culling, not yet sorted.
struct Visible<'a> {
    view: &'a ViewState,
    frustum: Frustum,
    /// That of the whole picture, if the view draws only a part of it.
    whole: Option<Frustum>,
    list: DrawList,
    impostors: Vec<Impostors>,
    model_casters: Vec<PlantInstance>,
}

impl<'a> Visible<'a> {
    fn cull(view: &'a ViewState) -> Self {
        let (eye, chunks, settings) = (view.eye(), &view.selection.chunks, view.quality.settings());
        let cascades = view.shadow_from_eye.map(|shadow_from_eye| Frustum::new(shadow_from_eye, eye));
        // Water reflects land that lies in other parts of the picture.
        let whole = view.lens.whole_clip_from_eye().map(|clip_from_eye| Frustum::new(clip_from_eye, eye));
        let list = DrawList { needs_horizon: vec![false; chunks.len()], ..DrawList::default() };
        let mut visible = Self {
            view,
            frustum: Frustum::new(view.lens.clip_from_eye(), eye),
            whole,
            list,
            impostors: Vec::new(),
            model_casters: Vec::new(),
        };
        // Children come first, so that a parent knows whether any of them is in view.
        for (index, selected) in chunks.iter().enumerate().rev() {
            let chunk = &*selected.chunk;
            // Most chunks are neither seen nor cast a shadow, which a test of the whole chunk shows.
            let around = padded(view, chunk, chunk.bounds());
            let may_cast = (!chunk.plants.instances.is_empty() || chunk.clutter.tallest_m > 0.0)
                && cascades.iter().any(|cascade| cascade.intersects(&around));
            let matters = may_cast || view.blend.is_some() || visible.whole_frustum().intersects(&around);
            for quadrant in (0..4).filter(|_| matters) {
                let bounds = padded_bounds(view, index, quadrant);
                let in_picture = visible.whole_frustum().intersects(&bounds)
                    && bounds.distance(eye.with_y(bounds.min.y)) < view.selection.focus.far_m;
                visible.list.needs_horizon[index] |= in_picture;
                let in_view = in_picture && (visible.whole.is_none() || visible.frustum.intersects(&bounds));
                if in_view && selected.drawn[quadrant] {
                    visible.add_patches(chunk, index, quadrant);
                }
                // Chunks finer than `PLANT_LOD` have no plants of their own.
                let owns_plants = selected.drawn[quadrant] || chunk.key.lod == PLANT_LOD;
                if view.shows_plants()
                    && owns_plants
                    && (PLANT_LOD..=settings.tree_lod).contains(&chunk.key.lod)
                {
                    let in_cascades = cascades
                        .each_ref()
                        .map(|cascade| settings.shadow_texels > 0 && cascade.intersects(&bounds));
                    visible.add_plants(index, quadrant, &bounds, in_view, in_cascades);
                    if settings.has_close_detail {
                        visible.add_clutter(chunk, quadrant, &bounds);
                        visible.add_mirrored(index, quadrant, bounds);
                    }
                }
            }
            if visible.list.needs_horizon[index] {
                visible.add_caves(chunk, index);
                if settings.has_close_detail && view.shows_plants() {
                    visible.list.spray.extend(&chunk.clutter.spray);
                }
                // A chunk geomorphs into its parent's horizon map.
                visible.list.needs_horizon[selected.parent] = true;
            }
        }
        let is_near_water = |patch: &Patch| {
            matches!(patch.kind, PatchKind::Shore | PatchKind::OpenWater | PatchKind::TerraceWater)
                && patch.distance_m < MIRROR_RANGE_M
        };
        if view.lens.is_orthographic() || !visible.list.patches.iter().any(is_near_water) {
            visible.list.mirrored.clear();
        }
        visible
    }

    fn whole_frustum(&self) -> &Frustum {
        self.whole.as_ref().unwrap_or(&self.frustum)
    }

    fn add_patches(&mut self, chunk: &Chunk, index: usize, quadrant: usize) {
        let (view, bounds) = (self.view, chunk.quadrant_bounds(quadrant));
        let measures = blended_measures(view, index, quadrant);
        let distance_m = bounds.distance(view.eye()) as f32;
        let tolerance_m = view.mesh_error_rad * distance_m;
        // Skirts are cut away near a cave's mouth, so a decimated neighbour would leave a crack.
        let may_decimate = chunk.key.lod > CAVE_LOD || !view.world().caves.enabled;
        let of_top =
            measures.errors_m.iter().rposition(|&error| may_decimate && error <= tolerance_m).unwrap_or(0);
        // The errors cover only the top surface, so the seabed's stride is at most 2.
        let of_ground = if measures.water == Water::NONE { of_top } else { of_top.min(1) };

        let settings = view.quality.settings();
        let detail = match distance_m {
            ..CLOSE_RANGE_M if settings.has_close_detail => Detail::Close,
            MIDDLE_RANGE_M.. if !settings.has_distant_detail => Detail::Distant,
            _ => Detail::Middle,
        };
        let whole = |kind: PatchKind, decimation| Patch {
            kind,
            detail: if kind.details().contains(&detail) { detail } else { kind.details()[0] },
            part: Part::Whole,
            blocks: 1,
            decimation,
            chunk: index,
            quadrant,
            distance_m,
        };
        let mut add = |kind, decimation| self.list.patches.push(whole(kind, decimation));
        if view.cutaway.is_some_and(|cutaway| cutaway.contains_centre_of(&bounds)) {
            add(PatchKind::CutawayPit, 0);
        } else if chunk.terraces.is_some() || view.eye_depth_m > 0.0 {
            match chunk.terraces {
                Some(_) => add(PatchKind::Terraces, 0),
                None => add(PatchKind::Seabed, of_ground),
            }
            if measures.water != Water::NONE && !view.style.shows_data() {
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
            match measures.water {
                Water::NONE => add(PatchKind::Ground, of_top),
                Water::ALL => add(PatchKind::OpenWater, of_top),
                Water::ANY => add(PatchKind::Shore, of_top),
                Water { wet, flooded } => {
                    let parts = [
                        (PatchKind::Ground, Part::Blocks, !wet),
                        (PatchKind::Shore, Part::Blocks, wet & !flooded),
                        (PatchKind::OpenWater, Part::Blocks, flooded),
                        (PatchKind::Shore, Part::Skirts, 1),
                    ];
                    let parts = parts.into_iter().filter(|&(.., blocks)| blocks != 0);
                    self.list.patches.extend(parts.map(|(kind, part, blocks)| Patch {
                        part,
                        blocks,
                        ..whole(kind, of_top)
                    }));
                }
            }
        }
    }

    fn add_caves(&mut self, chunk: &Chunk, index: usize) {
        if chunk.caves.as_ref().is_some_and(|caves| !caves.mesh.indices.is_empty()) {
            let bounds = chunk.bounds();
            let is_cut_away = self.view.cutaway.is_some_and(|cutaway| cutaway.contains_centre_of(&bounds));
            self.list.patches.push(Patch {
                kind: if is_cut_away { PatchKind::CutawayCaves } else { PatchKind::Caves },
                detail: Detail::Close,
                part: Part::Whole,
                blocks: 1,
                decimation: 0,
                chunk: index,
                quadrant: 0,
                distance_m: bounds.distance(self.view.eye()) as f32,
            });
        }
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
        let [own, its] = [measures.water, other.water];
        if counterpart.key == chunk.key || [Water::NONE, Water::ALL].contains(&its) {
            measures.water = Water { wet: own.wet | its.wet, flooded: own.flooded & its.flooded };
        } else {
            measures.water = Water::ANY;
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

/// A quadrant's bounds, with room for its blend, its geomorph, its trees, its caves and the curve of the land.
fn padded_bounds(view: &ViewState, index: usize, quadrant: usize) -> Bounds {
    let chunk = &view.selection.chunks[index].chunk;
    let Bounds { mut min, mut max } = chunk.quadrant_bounds(quadrant);
    if view.blend.is_some() {
        let measures = blended_measures(view, index, quadrant);
        (min.y, max.y) = (measures.lowest_ground_m.into(), measures.highest_m.into());
    }
    padded(view, chunk, Bounds { min, max })
}

fn padded(view: &ViewState, chunk: &Chunk, Bounds { min, max }: Bounds) -> Bounds {
    let margin = MORPH_MARGIN_CELLS * chunk.key.cell()
        + f64::from(chunk.plants.tallest_m.max(chunk.clutter.tallest_m));
    let mut bounds = Bounds { min: min - margin, max: max + margin };
    if view.world().caves.enabled {
        bounds.min.y -= view.cutaway_depth_m();
    }
    let eye = view.eye().xz();
    let furthest = (eye - min.xz()).abs().max((eye - max.xz()).abs());
    bounds.min.y -= view.curvature_per_m * furthest.length_squared();
    bounds.max.y -= view.curvature_per_m * eye.distance_squared(eye.max(min.xz()).min(max.xz()));
    bounds
}
