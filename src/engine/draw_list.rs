//! Chooses what a frame draws: which patches and how finely, which plants and in what form.

use std::ops::Range;

use glam::{DVec3, Mat4, Vec3Swizzles, Vec4};

use super::{
    flora::MODELS,
    scene::{Scene, Style},
    stream::Placed,
};
use crate::mesh::{
    chunk::{PATCH_CELLS, STRIDES, Water},
    lod::Bounds,
    solid::CAVE_LEVEL,
    stand::{PLANT_LEVEL, PlantInstance},
};

/// Tufts along the side of a ring of grass: `GRASS_SIDE` in grass.wgsl.
pub(super) const GRASS_SIDE: u32 = 96;
/// Grass is drawn when the eye is lower than this, in metres.
const GRASS_CLEARANCE: f32 = 70.0;

/// How far below the deepest caves the cutaway's floor lies, in metres.
pub(super) const PIT_MARGIN_M: f64 = 6.0;

/// The shaders that a patch is drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Coat {
    Caves,
    CutCaves,
    Pit,
    Terraces,
    Holed,
    Ground,
    Shore,
    OpenWater,
    Bed,
    WaterSheet,
    Data,
}

impl Coat {
    /// Whether it is drawn on triangles of the chunk's own, and not on the shared grid.
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Caves | Self::CutCaves | Self::Terraces)
    }
}

/// A quadrant of a chunk.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub coat: Coat,
    /// An index into `STRIDES`.
    pub thinning: usize,
    /// An index into the layout.
    pub chunk: usize,
    pub quadrant: usize,
    distance: f32,
}

impl Patch {
    /// Its own triangles, if it has any, and which of the chunk's solids they are.
    pub fn solid<'a>(&self, scene: &'a Scene) -> Option<(usize, &'a Range<u32>)> {
        let which = usize::from(self.coat != Coat::Terraces);
        let solid = scene.layout.chunks[self.chunk].chunk.solids()[which].filter(|_| self.coat.is_solid())?;
        Some((which, &solid.quadrants[self.quadrant]))
    }
}

/// A run of one chunk's plants, the chunk being an index into the layout. A chunk's plants are
/// uploaded twice, in rows from the north-west and then backwards, so that either end can come first.
pub(super) type Grove = (usize, Range<u32>);

/// What a frame asks of the graphics adapter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Counts {
    pub triangles: usize,
    pub draw_calls: usize,
    pub plants: usize,
}

#[derive(Default)]
pub(super) struct DrawList {
    /// Sorted so that those drawn alike are together, nearest first.
    pub patches: Vec<Patch>,
    pub impostors: Vec<Grove>,
    /// For the near and the far shadow map.
    pub casters: [Vec<Grove>; 2],
    /// The plants that are near enough for full models, in rings outwards and in each by model.
    pub models: Vec<PlantInstance>,
    pub grass_rows: u32,
    /// For each chunk of the layout, whether anything in view is lit by it.
    pub is_seen: Vec<bool>,
    pub counts: Counts,
}

impl DrawList {
    pub fn new(scene: &Scene) -> Self {
        let (eye, budget) = (scene.focus.eye, scene.quality.budget());
        let view = Frustum::new(scene.lens.clip_from_eye(), eye);
        let shadows = scene.shadow_from_eye().map(|clip_from_eye| Frustum::new(clip_from_eye, eye));
        let has_plants = scene.style == Style::Natural && scene.submerged == 0.0;
        let caves = &scene.terrain.world().caves;
        let cave_depth = if caves.enabled { caves.depth + PIT_MARGIN_M } else { 0.0 };
        let mut list = Self { is_seen: vec![false; scene.layout.chunks.len()], ..Self::default() };
        let mut impostors = Vec::new();
        for (index, placed) in scene.layout.chunks.iter().enumerate().rev() {
            let chunk = &placed.chunk;
            for quadrant in 0..4 {
                let mut bounds = chunk.quadrant_bounds(quadrant);
                // Room for the parent's shape, and for trees.
                let margin = 2.0 * chunk.key.cell() + f64::from(chunk.stand.tallest_m);
                (bounds.min, bounds.max) = (bounds.min - margin, bounds.max + margin);
                bounds.min.y -= cave_depth;
                let in_view = view.touches(&bounds)
                    && bounds.distance(eye.with_y(bounds.min.y)) < scene.focus.view_distance;
                list.is_seen[index] |= in_view;
                if in_view && placed.drawn[quadrant] {
                    list.add_patches(scene, placed, index, quadrant);
                }
                let plants = chunk.stand.quadrants[quadrant].clone();
                let owns_plants = placed.drawn[quadrant] || chunk.key.level == PLANT_LEVEL;
                if !has_plants || !owns_plants || plants.is_empty() || chunk.key.level > budget.tree_level {
                    continue;
                }
                if in_view {
                    list.add_models(scene, placed, plants.clone(), &bounds, &view);
                    let away = (bounds.min + bounds.max) / 2.0 - eye;
                    let both_ways = 2 * chunk.stand.plants.len() as u32;
                    let near_first = if away.x + away.z > 0.0 {
                        plants.clone()
                    } else {
                        both_ways - plants.end..both_ways - plants.start
                    };
                    impostors.push((away.length(), (index, near_first)));
                }
                for (casters, shadow) in list.casters.iter_mut().zip(&shadows) {
                    if budget.shadow_texels > 0 && shadow.touches(&bounds) {
                        extend_groves(casters, index, plants.clone());
                    }
                }
            }
            if list.is_seen[index] {
                list.add_caves(scene, placed, index);
            }
            list.is_seen[placed.parent] |= list.is_seen[index];
        }
        list.patches.sort_by(|a, b| {
            (a.coat, a.thinning).cmp(&(b.coat, b.thinning)).then(a.distance.total_cmp(&b.distance))
        });
        impostors.sort_by(|a, b| a.0.total_cmp(&b.0));
        list.impostors = impostors.into_iter().map(|(_, grove)| grove).collect();
        list.models
            .sort_by_cached_key(|plant| ((plant.position().distance(eye).log2() * 1.5) as u8, plant.model));
        if has_plants
            && (-20.0..GRASS_CLEARANCE).contains(&scene.clearance)
            && scene.pit.is_none()
            && scene.terrain.world().plants.density > 0.0
            && scene.terrain.terrace_levels().is_none()
        {
            list.grass_rows = budget.grass_rings * GRASS_SIDE;
        }
        list.counts = list.count(scene);
        list
    }

    fn add_patches(&mut self, scene: &Scene, placed: &Placed, chunk: usize, quadrant: usize) {
        let measures = &placed.chunk.quadrants[quadrant];
        let bounds = placed.chunk.quadrant_bounds(quadrant);
        let distance = bounds.distance(scene.focus.eye) as f32;
        let tolerance = scene.quality.budget().mesh_error * scene.lens.pixel_angle() * distance;
        // Beside a cave mouth there is no skirt to close the gap that a thinned neighbour would leave.
        let may_thin = placed.chunk.key.level > CAVE_LEVEL || !scene.terrain.world().caves.enabled;
        let fitting = measures.errors.iter().rposition(|&error| may_thin && error <= tolerance).unwrap_or(0);
        let mut add = |coat, thinning| self.patches.push(Patch { coat, thinning, chunk, quadrant, distance });
        let is_wet = measures.water != Water::None && !scene.style.shows_data();
        // The errors are those of the surface seen from the air, not of the ground under water.
        let ground_thinning = if measures.water == Water::None { fitting } else { fitting.min(1) };
        if scene.pit.is_some_and(|pit| pit.holds(&bounds)) {
            add(Coat::Pit, 0);
        } else if placed.chunk.terraces.is_some() || scene.submerged > 0.0 {
            match &placed.chunk.terraces {
                Some(_) => add(Coat::Terraces, 0),
                None => add(Coat::Bed, ground_thinning),
            }
            if is_wet {
                add(Coat::WaterSheet, fitting);
            }
        } else if scene.style.shows_data() {
            add(Coat::Data, ground_thinning);
        } else if measures.has_hole && placed.chunk.key.level <= CAVE_LEVEL {
            add(Coat::Holed, 0);
        } else {
            let coat = match measures.water {
                Water::None => Coat::Ground,
                Water::Some => Coat::Shore,
                Water::All => Coat::OpenWater,
            };
            add(coat, fitting);
        }
    }

    fn add_caves(&mut self, scene: &Scene, placed: &Placed, chunk: usize) {
        if placed.chunk.caves.as_ref().is_some_and(|caves| !caves.solid.indices.is_empty()) {
            let bounds = placed.chunk.bounds();
            let coat =
                if scene.pit.is_some_and(|pit| pit.holds(&bounds)) { Coat::CutCaves } else { Coat::Caves };
            self.patches.push(Patch {
                coat,
                thinning: 0,
                chunk,
                quadrant: 0,
                distance: bounds.distance(scene.focus.eye) as f32,
            });
        }
    }

    fn add_models(
        &mut self,
        scene: &Scene,
        placed: &Placed,
        plants: Range<u32>,
        bounds: &Bounds,
        view: &Frustum,
    ) {
        let (eye, stand) = (scene.focus.eye, &placed.chunk.stand);
        // `planted` in plants.wgsl hides the pictures within the same reach.
        let reach = |height_m: f32| f64::from(scene.quality.budget().model_reach * (height_m + 4.0));
        if bounds.distance(eye) > reach(stand.tallest_m) {
            return;
        }
        let is_near = |plant: &&PlantInstance| {
            let (foot, size) = (plant.position(), f64::from(plant.height_m));
            let radius = f64::from(MODELS[usize::from(plant.model)].radius) * size * 1.2;
            foot.distance_squared(eye) < reach(plant.height_m).powi(2)
                && view.touches(&Bounds::over(
                    foot.xz() - radius,
                    2.0 * radius,
                    foot.y as f32 - 1.0,
                    (foot.y + size) as f32,
                ))
        };
        self.models.extend(stand.plants[plants.start as usize..plants.end as usize].iter().filter(is_near));
    }

    /// The runs of patches that one call draws.
    pub fn patch_batches(&self) -> impl Iterator<Item = (&Patch, Range<u32>)> {
        batches(&self.patches, |a, b| (a.coat, a.thinning) == (b.coat, b.thinning) && !a.coat.is_solid())
    }

    pub fn model_batches(&self) -> impl Iterator<Item = (&PlantInstance, Range<u32>)> {
        batches(&self.models, |a, b| a.model == b.model)
    }

    fn count(&self, scene: &Scene) -> Counts {
        let patch_triangles = |patch: &Patch| {
            let cells = PATCH_CELLS / STRIDES[patch.thinning];
            patch.solid(scene).map_or(2 * cells * (cells + 4), |(_, indices)| indices.len() / 3)
        };
        let groves = || self.impostors.iter().chain(self.casters.iter().flatten());
        // The sky, the clouds and the grass take one call each.
        Counts {
            triangles: self.patches.iter().map(patch_triangles).sum::<usize>()
                + self
                    .models
                    .iter()
                    .map(|plant| MODELS[usize::from(plant.model)].indices.len() / 3)
                    .sum::<usize>()
                + groves().map(|(_, plants)| 2 * plants.len()).sum::<usize>()
                + (2 * self.grass_rows * GRASS_SIDE) as usize
                + 2,
            draw_calls: self.patch_batches().count() + self.model_batches().count() + groves().count() + 3,
            plants: self.impostors.iter().map(|(_, plants)| plants.len()).sum(),
        }
    }
}

fn batches<T>(items: &[T], are_alike: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = (&T, Range<u32>)> {
    let mut end = 0;
    items.chunk_by(are_alike).map(move |batch| {
        end += batch.len() as u32;
        (&batch[0], end - batch.len() as u32..end)
    })
}

fn extend_groves(groves: &mut Vec<Grove>, chunk: usize, plants: Range<u32>) {
    match groves.last_mut() {
        Some((last, run)) if *last == chunk && run.end == plants.start => run.end = plants.end,
        _ => groves.push((chunk, plants)),
    }
}

struct Frustum {
    eye: DVec3,
    planes: [Vec4; 6],
}

impl Frustum {
    fn new(clip_from_eye: Mat4, eye: DVec3) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_eye.row(row));
        Self { eye, planes: [w + x, w - x, w + y, w - y, z, w - z] }
    }

    fn touches(&self, bounds: &Bounds) -> bool {
        let centre = ((bounds.min + bounds.max) / 2.0 - self.eye).as_vec3().extend(1.0);
        let half = ((bounds.max - bounds.min) / 2.0).as_vec3();
        self.planes.iter().all(|plane| plane.dot(centre) + plane.truncate().abs().dot(half) >= 0.0)
    }
}
