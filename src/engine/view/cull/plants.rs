//! Culls a quadrant's plants and clutter, and chooses between model and impostor.

use glam::{DVec3, Vec3Swizzles};

use super::{MIRROR_RANGE_M, Visible};
use crate::{
    engine::{
        streaming::{chunk::Chunk, chunk_plants::PlantInstance, lod::Bounds},
        view::{batching::Impostors, cascades::CASCADES, draw_list::PlantRun},
    },
    flora::{MODELS, catalogue::is_rock},
};

/// The quality's model range multiplies a plant's height plus this, so that small plants are models too.
pub(crate) const MODEL_RANGE_BIAS_M: f32 = 4.0;
/// A boulder's impostor cannot turn with it, so a boulder counts as at least this tall, with that bias.
pub(crate) const BOULDER_RANGE_HEIGHT_M: f32 = 24.0;
/// Clutter has no impostors, so its models reach this many times as far.
pub(crate) const CLUTTER_RANGE_GAIN: f32 = 3.0;
/// It is kept this many times its height outside the picture, for its shadow.
const CLUTTER_SHADOW_HEIGHTS: f64 = 4.0;
/// Within this distance a plant may cast its shadow as a model.
pub(crate) const MODEL_SHADOW_RANGE_M: f32 = 56.0;
/// An instance may be this much wider than its model, and reach this far under its foot.
const MAX_MODEL_WIDENING: f64 = 1.2;
const MODEL_ROOT_M: f32 = 1.0;

impl Visible<'_> {
    pub(super) fn add_plants(
        &mut self,
        index: usize,
        quadrant: usize,
        bounds: &Bounds,
        in_view: bool,
        in_cascades: [bool; CASCADES],
    ) {
        let (view, chunk) = (self.view, &*self.view.selection.chunks[index].chunk);
        let mut run = PlantRun { chunk: index, instances: chunk.plants.quadrants[quadrant].clone() };
        if bounds.greatest_distance(view.eye()) < view.selection.focus.morph_range(chunk.key.lod)[0] {
            run.instances.end -= chunk.plants.borrowed[quadrant];
        }
        if run.instances.is_empty() {
            return;
        }
        if in_view {
            self.add_models(chunk, &run, bounds);
            let offset = (bounds.min + bounds.max) / 2.0 - view.eye();
            let is_distant = !in_cascades.contains(&true);
            let is_south_east = offset.x + offset.z > 0.0;
            let front_first =
                if is_south_east { run.clone() } else { run.reversed(chunk.plants.instances.len()) };
            self.impostors.push(Impostors { run: front_first, distance_m: offset.length(), is_distant });
        }
        if in_cascades[0] && view.quality.settings().has_model_shadows {
            self.add_model_casters(chunk, &run, bounds);
        }
        for (casters, _) in self.list.shadow_casters.iter_mut().zip(in_cascades).filter(|(_, is_in)| *is_in) {
            push_or_merge(casters, &run);
        }
    }

    pub(super) fn add_clutter(&mut self, chunk: &Chunk, quadrant: usize, bounds: &Bounds) {
        let (eye, model_range) = (self.view.eye(), self.view.quality.settings().model_range);
        let range_m =
            |height_m: f32| f64::from(CLUTTER_RANGE_GAIN * model_range * (height_m + MODEL_RANGE_BIAS_M));
        let is_hidden = self.view.blend.is_some() || self.view.replaced.hides_clutter;
        if is_hidden || bounds.distance(eye) > range_m(chunk.clutter.tallest_m) {
            return;
        }
        let frustum = self.whole.as_ref().unwrap_or(&self.frustum);
        self.list.models.extend(chunk.clutter.quadrants[quadrant].iter().filter(|piece| {
            let (foot, radius) = (piece.position(), MODELS[usize::from(piece.model)].radius);
            let reach =
                (f64::from(radius) + CLUTTER_SHADOW_HEIGHTS) * f64::from(piece.height_m) + chunk.key.cell();
            foot.distance_squared(eye) < range_m(piece.height_m).powi(2)
                && frustum.intersects(&Bounds { min: foot - reach, max: foot + reach })
        }));
    }

    /// A tree's image hangs under it, so it may be in view while the tree is not.
    pub(super) fn add_mirrored(&mut self, index: usize, quadrant: usize, mut bounds: Bounds) {
        let instances = self.view.selection.chunks[index].chunk.plants.quadrants[quadrant].clone();
        let is_near = bounds.distance(self.view.eye()) < MIRROR_RANGE_M.into();
        bounds.min.y -= bounds.max.y - bounds.min.y;
        if is_near && !instances.is_empty() && self.frustum.intersects(&bounds) {
            push_or_merge(&mut self.list.mirrored, &PlantRun { chunk: index, instances });
        }
    }

    fn add_models(&mut self, chunk: &Chunk, run: &PlantRun, bounds: &Bounds) {
        let (eye, model_range) = (self.view.eye(), self.view.quality.settings().model_range);
        // `place_plant` in plant_instance.wgsl hides the impostors within the same range.
        let range_m = |height_m: f32, is_boulder: bool| {
            let least_m = BOULDER_RANGE_HEIGHT_M * f32::from(is_boulder);
            f64::from(model_range * least_m.max(height_m + MODEL_RANGE_BIAS_M))
        };
        if bounds.distance(eye) > range_m(chunk.plants.tallest_m, true) {
            return;
        }
        let counterpart = self.view.counterpart(run.chunk);
        let is_near_and_in_view = |plant: &&PlantInstance| {
            let (foot, height) = (drawn_foot(plant, counterpart), f64::from(plant.height_m));
            let radius = f64::from(MODELS[usize::from(plant.model)].radius * plant.width())
                * height
                * MAX_MODEL_WIDENING;
            let (low, high) = (foot.y as f32 - MODEL_ROOT_M, (foot.y + height) as f32);
            foot.distance_squared(eye) < range_m(plant.height_m, is_rock(plant.model)).powi(2)
                && self.frustum.intersects(&Bounds::over(foot.xz() - radius, 2.0 * radius, low, high))
        };
        self.list.models.extend(plants_of(chunk, run).iter().filter(is_near_and_in_view));
    }

    /// Those behind the eye shade the picture too.
    fn add_model_casters(&mut self, chunk: &Chunk, run: &PlantRun, bounds: &Bounds) {
        let (eye, range_m) = (self.view.eye(), f64::from(MODEL_SHADOW_RANGE_M));
        if bounds.distance(eye) < range_m {
            let counterpart = self.view.counterpart(run.chunk);
            self.model_casters.extend(plants_of(chunk, run).iter().filter(|plant| {
                !is_rock(plant.model)
                    && drawn_foot(plant, counterpart).distance_squared(eye) < range_m * range_m
            }));
        }
    }
}

fn plants_of<'a>(chunk: &'a Chunk, run: &PlantRun) -> &'a [PlantInstance] {
    &chunk.plants.instances[run.instances.start as usize..run.instances.end as usize]
}

/// It rises and sinks with growing land.
fn drawn_foot(plant: &PlantInstance, counterpart: Option<(&Chunk, f32)>) -> DVec3 {
    let mut foot = plant.position();
    if let Some((other, share)) = counterpart {
        foot.y += f64::from(share) * (f64::from(other.heights_at(foot.xz()).x) - foot.y);
    }
    foot
}

fn push_or_merge(runs: &mut Vec<PlantRun>, run: &PlantRun) {
    match runs.last_mut() {
        Some(last) if last.chunk == run.chunk && last.instances.end == run.instances.start => {
            last.instances.end = run.instances.end;
        }
        _ => runs.push(run.clone()),
    }
}
