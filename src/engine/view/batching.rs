//! Sorts what has passed culling into draw calls, so that early depth testing saves the most shading.

use std::ops::Range;

use super::{
    draw_list::{
        Background, Draw, DrawList, GRASS_SIDE, Patch, PlantBatch, PlantRun, PlantStage, WeatherLayer,
    },
    state::ViewState,
};
use crate::{
    engine::{
        atmosphere::{
            has_stars,
            weather::{mist, shafts},
        },
        streaming::chunk_plants::PlantInstance,
    },
    flora::catalogue::{is_clutter, is_rock},
    world::sun::light_direction,
};

/// Grass and stones are drawn while the eye's height above the ground is in this range.
const GRASS_EYE_HEIGHT_M: Range<f32> = -20.0..70.0;
/// Models are sorted front to back in rings, this many for each doubling of the distance, and
/// batched within each ring.
const MODEL_RINGS_PER_OCTAVE: f64 = 1.5;

/// The impostors of one quadrant, front first.
pub(super) struct Impostors {
    pub run: PlantRun,
    pub distance_m: f64,
    /// They lie beyond the shadow cascades.
    pub is_distant: bool,
}

/// Fills the list's draws, from its patches and models, from `impostors` and from the plants that cast shadows as models.
pub(super) fn batch(
    view: &ViewState,
    list: &mut DrawList,
    mut impostors: Vec<Impostors>,
    mut casters: Vec<PlantInstance>,
) {
    let (settings, is_temporal) = (view.quality.settings(), view.sampling.is_some());
    impostors.sort_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
    let of_distance = |is_distant| {
        impostors
            .iter()
            .filter(move |some| some.is_distant == is_distant)
            .map(|some| PlantBatch::Impostors(some.run.clone()))
    };
    let rows =
        (settings.cover_rings > 0 && shows_ground_cover(view)).then_some(settings.cover_rings * GRASS_SIDE);
    let grass = rows.map(|rows| PlantBatch::Grass { rows });
    let stones = rows.map(|rows| PlantBatch::Stones { rows });
    let ring =
        |plant: &PlantInstance| (plant.position().distance(view.eye()).log2() * MODEL_RINGS_PER_OCTAVE) as u8;
    list.models.sort_by_cached_key(|plant| (ring(plant), plant.model));
    casters.sort_by_key(|plant| plant.model);
    let models: Vec<_> = model_batches(&list.models, 0).collect();
    let is_model = |batch: &PlantBatch, of_kind: fn(u8) -> bool| matches!(batch, PlantBatch::Models { model, .. } if of_kind(*model as u8));
    if settings.shadow_texels > 0 {
        list.solid_casters = models
            .iter()
            .filter(|batch| is_model(batch, is_clutter))
            .chain(&stones)
            .chain(&grass)
            .cloned()
            .chain(model_batches(&casters, list.models.len() as u32))
            .collect();
        list.models.append(&mut casters);
    }
    let (rocks, models): (Vec<_>, Vec<_>) = models.into_iter().partition(|batch| is_model(batch, is_rock));
    let near: Vec<_> = grass.into_iter().chain(models).chain(of_distance(false)).collect();
    let near_as = |stage| near.iter().map(move |batch| Draw::Plants(batch.clone(), stage));

    // A game's camera may have MSAA, where a leaf's edge covers only a part of a pixel.
    let has_prepass = is_temporal && settings.has_plant_prepass;
    list.main.extend(near_as(if has_prepass { PlantStage::Depth } else { PlantStage::Whole }));
    list.main.extend(rocks.into_iter().chain(stones).map(|batch| Draw::Plants(batch, PlantStage::Whole)));
    list.main.extend(of_distance(true).map(|batch| Draw::Plants(batch, PlantStage::Distant)));
    list.main.extend(patch_batches(&mut list.patches));
    if has_prepass {
        list.main.extend(near_as(PlantStage::Colour));
    }
    list.main.push(Draw::Background(background(view)));
    if !list.spray.is_empty() {
        list.main.push(Draw::Spray);
    }
    if is_temporal {
        list.weather = weather(view);
    } else if weather(view).contains(&WeatherLayer::Clouds) {
        list.main.push(Draw::Clouds);
    }
    list.shadow_casters.iter_mut().for_each(|casters| start_at_light(view, casters));
}

/// Their instances are counted from `start`.
fn model_batches(models: &[PlantInstance], start: u32) -> impl Iterator<Item = PlantBatch> {
    batches(models, |a, b| a.model == b.model, |_| 1).map(move |(first, instances)| PlantBatch::Models {
        model: first.model.into(),
        instances: start + instances.start..start + instances.end,
    })
}

/// Sorts the patches, and returns the draws of their instances in that order.
pub(crate) fn patch_batches(patches: &mut [Patch]) -> impl Iterator<Item = Draw> {
    let state = |patch: &Patch| (patch.kind, patch.detail, patch.part, patch.decimation);
    // A distance is never negative, so its bits sort as it does.
    patches.sort_unstable_by_key(|patch| {
        (state(patch), patch.distance_m.to_bits(), patch.chunk, patch.quadrant)
    });
    let are_alike = move |a: &Patch, b: &Patch| state(a) == state(b) && a.kind.mesh().is_none();
    batches(patches, are_alike, |patch| patch.blocks.count_ones())
        .map(|(&first, instances)| Draw::Patches { first, instances })
}

/// The first item and the instances of each run of items that one call can draw.
fn batches<T>(
    items: &[T],
    are_alike: impl FnMut(&T, &T) -> bool,
    instances_of: fn(&T) -> u32,
) -> impl Iterator<Item = (&T, Range<u32>)> {
    let mut end = 0;
    items.chunk_by(are_alike).map(move |batch| {
        let start = end;
        end += batch.iter().map(instances_of).sum::<u32>();
        (&batch[0], start..end)
    })
}

/// Each run then begins with the row that is nearest to the light.
fn start_at_light(view: &ViewState, casters: &mut [PlantRun]) {
    let to_light = light_direction(&view.world().sky);
    if to_light.z > 0.0 {
        for run in casters {
            *run = run.reversed(view.selection.chunks[run.chunk].chunk.plants.instances.len());
        }
    }
}

fn shows_ground_cover(view: &ViewState) -> bool {
    view.shows_plants()
        && GRASS_EYE_HEIGHT_M.contains(&view.eye_height_m)
        && view.cutaway.is_none()
        && view.world().plants.ground_cover > 0.0
        && view.terrain.terrace_levels().is_none()
}

fn background(view: &ViewState) -> Background {
    if view.marks_holes {
        Background::HoleMarker
    } else if view.eye_depth_m > 0.0 {
        Background::Underwater
    } else if has_stars(&view.world().sky) {
        Background::StarrySky
    } else {
        Background::Sky
    }
}

fn weather(view: &ViewState) -> Vec<WeatherLayer> {
    let sky = &view.world().sky;
    let has_air = matches!(background(view), Background::Sky | Background::StarrySky)
        && !view.style.shows_data()
        && !view.lens.is_orthographic();
    let is_there = |layer: &WeatherLayer| match layer {
        WeatherLayer::Clouds => sky.clouds > 0.0,
        WeatherLayer::Mist => mist(sky) > 0.0,
        WeatherLayer::Shafts => shafts(sky, view.quality) > 0.0,
    };
    let mut layers: Vec<_> =
        WeatherLayer::ALL.into_iter().filter(|layer| has_air && is_there(layer)).collect();
    if view.eye().y as f32 > view.cloud_base_m() {
        layers.reverse();
    }
    layers
}
