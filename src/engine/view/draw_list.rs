//! The draw calls of one view. The render passes issue exactly these, and the counts come from them too.

use std::ops::Range;

use super::cascades::CASCADES;
use crate::{
    engine::streaming::{
        chunk::{CAVE_MESH, TERRACE_MESH},
        chunk_plants::PlantInstance,
        clutter::SprayInstance,
        lod::PATCH_CELLS,
        quadrant::{BLOCK_CELLS, Blocks, STRIDES},
        selection::Selection,
    },
    flora::{MODELS, catalogue::is_clutter},
};

/// Tufts or stones along the side of a ring.
pub(crate) const GRASS_SIDE: u32 = 96;

/// The quads of each instance of spray.
pub(crate) const SPRAY_PUFFS: u32 = 3;

/// The part of the pipeline key that chooses a patch's shaders. Kinds are drawn in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum PatchKind {
    Caves,
    CutawayCaves,
    CutawayPit,
    Terraces,
    /// As `Shore`, with holes for caves.
    CaveMouth,
    /// No water.
    Ground,
    /// Ground and water as one surface.
    Shore,
    /// No dry ground.
    OpenWater,
    /// The ground, seen from under water.
    Seabed,
    /// The water alone, between the walls of terraces.
    TerraceWater,
    /// The water's surface, seen from below.
    WaterUnderside,
    Data,
}

/// How much of the ground's detail a patch's shader has. What one lacks has faded out in the nearer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Detail {
    Close,
    Middle,
    Distant,
}

impl PatchKind {
    /// Those that it has shaders for.
    pub fn details(self) -> &'static [Detail] {
        match self {
            Self::Ground | Self::Shore => &[Detail::Middle, Detail::Distant, Detail::Close],
            Self::OpenWater => &[Detail::Middle, Detail::Distant],
            _ => &[Detail::Close],
        }
    }

    /// Which of the chunk's own meshes it draws. The other kinds draw the shared grid.
    pub fn mesh(self) -> Option<usize> {
        match self {
            Self::Caves | Self::CutawayCaves => Some(CAVE_MESH),
            Self::Terraces => Some(TERRACE_MESH),
            _ => None,
        }
    }
}

/// What is drawn of a quadrant's grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Whole,
    /// Some of its blocks, each as an instance, and without skirts.
    Blocks,
    Skirts,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Whole, Self::Blocks, Self::Skirts];

    fn triangles(self, stride: usize) -> usize {
        // Each of the four skirts is a row of cells.
        let cells = PATCH_CELLS / stride;
        2 * match self {
            Self::Whole => cells * (cells + 4),
            Self::Blocks => (BLOCK_CELLS / stride).pow(2),
            Self::Skirts => 4 * cells,
        }
    }
}

/// A quadrant of a chunk, to be drawn.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub kind: PatchKind,
    pub detail: Detail,
    pub part: Part,
    /// An instance is drawn from the corner of each. Only [`Part::Blocks`] has any but the first.
    pub blocks: Blocks,
    /// An index into `STRIDES`.
    pub decimation: usize,
    /// An index into the selection.
    pub chunk: usize,
    pub quadrant: usize,
    pub distance_m: f32,
}

impl Patch {
    /// Its range of the indices of [`PatchKind::mesh`].
    pub fn mesh_indices(&self, selection: &Selection) -> Option<Range<u32>> {
        let mesh = selection.chunks[self.chunk].chunk.meshes()[self.kind.mesh()?]?;
        Some(mesh.quadrants[self.quadrant].clone())
    }

    fn triangles(&self, selection: &Selection) -> usize {
        self.mesh_indices(selection)
            .map_or(self.part.triangles(STRIDES[self.decimation]), |indices| indices.len() / 3)
    }
}

/// A range of one chunk's instance buffer. That buffer holds the plants twice, in rows from the
/// north-west and then reversed, so that they can be drawn front to back from either side.
#[derive(Clone)]
pub(crate) struct PlantRun {
    /// An index into the selection.
    pub chunk: usize,
    pub instances: Range<u32>,
}

impl PlantRun {
    /// The same plants from the south-east, in a chunk that has `count`.
    pub fn reversed(&self, count: usize) -> Self {
        let buffer_len = 2 * count as u32;
        Self {
            chunk: self.chunk,
            instances: buffer_len - self.instances.end..buffer_len - self.instances.start,
        }
    }
}

/// What is drawn where there is no land.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Background {
    Sky,
    StarrySky,
    Underwater,
    HoleMarker,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WeatherLayer {
    Clouds,
    Mist,
    Shafts,
}

impl WeatherLayer {
    pub const ALL: [Self; 3] = [Self::Clouds, Self::Mist, Self::Shafts];
}

#[derive(Clone)]
pub(crate) enum PlantBatch {
    Grass {
        rows: u32,
    },
    Stones {
        rows: u32,
    },
    /// A range of [`DrawList::models`].
    Models {
        model: usize,
        instances: Range<u32>,
    },
    Impostors(PlantRun),
}

/// The kinds of batch that have a shadow shader of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Caster {
    Impostors,
    /// The models of the nearest plants.
    Plants,
    Clutter,
    Stones,
    Tufts,
}

impl Caster {
    pub const ALL: [Self; 5] = [Self::Impostors, Self::Plants, Self::Clutter, Self::Stones, Self::Tufts];

    /// Those that it casts a shadow in. The others are too small or too near for any but the first.
    pub fn cascades(self) -> usize {
        if matches!(self, Self::Impostors | Self::Clutter) { CASCADES } else { 1 }
    }
}

impl PlantBatch {
    pub fn caster(&self) -> Caster {
        match self {
            Self::Impostors(_) => Caster::Impostors,
            Self::Models { model, .. } if is_clutter(*model as u8) => Caster::Clutter,
            Self::Models { .. } => Caster::Plants,
            Self::Stones { .. } => Caster::Stones,
            Self::Grass { .. } => Caster::Tufts,
        }
    }
}

/// How a batch of plants is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PlantStage {
    Whole,
    /// As `Whole`, beyond the shadow maps.
    Distant,
    /// Its depth alone, and later its colour where that depth still holds.
    Depth,
    Colour,
}

/// One draw call of the main pass.
pub(crate) enum Draw {
    Plants(PlantBatch, PlantStage),
    /// A range of the instances of [`DrawList::patches`], which are all drawn as the first is.
    Patches {
        first: Patch,
        instances: Range<u32>,
    },
    Background(Background),
    /// All of [`DrawList::spray`].
    Spray,
    /// Only for a game's camera, which has no weather pass.
    Clouds,
}

#[derive(Default)]
pub(crate) struct DrawList {
    /// In order: roughly front to back, so that early depth testing saves shading.
    pub main: Vec<Draw>,
    /// What a temporal view's weather pass draws, from back to front.
    pub weather: Vec<WeatherLayer>,
    /// One draw call each, for each shadow cascade.
    pub shadow_casters: [Vec<PlantRun>; CASCADES],
    /// Whatever casts a shadow and is not an impostor.
    pub solid_casters: Vec<PlantBatch>,
    /// The trees that water may mirror.
    pub mirrored: Vec<PlantRun>,
    pub spray: Vec<SprayInstance>,
    pub patches: Vec<Patch>,
    /// The plants that are near enough for full models: those in view, then those that cast their shadows as models.
    pub models: Vec<PlantInstance>,
    /// For each chunk of the selection, whether anything in the picture reads its horizon map.
    pub needs_horizon: Vec<bool>,
}

impl DrawList {
    pub fn draw_calls(&self) -> usize {
        self.main.len()
            + self.runs().count()
            + self.solid_casters.iter().map(|batch| batch.caster().cascades()).sum::<usize>()
    }

    /// The impostors that are drawn outside the main pass.
    pub fn runs(&self) -> impl Iterator<Item = &PlantRun> {
        self.shadow_casters.iter().flatten().chain(&self.mirrored)
    }

    pub fn triangles(&self, selection: &Selection) -> usize {
        let of_batch = |batch: &PlantBatch| match batch {
            PlantBatch::Grass { rows } | PlantBatch::Stones { rows } => (2 * rows * GRASS_SIDE) as usize,
            PlantBatch::Models { model, instances } => MODELS[*model].indices.len() / 3 * instances.len(),
            PlantBatch::Impostors(run) => 2 * run.instances.len(),
        };
        let of_draw = |draw: &Draw| match draw {
            Draw::Plants(batch, _) => of_batch(batch),
            Draw::Patches { first, instances } => first.triangles(selection) * instances.len(),
            Draw::Spray => 2 * (SPRAY_PUFFS as usize) * self.spray.len(),
            Draw::Background(_) | Draw::Clouds => 1,
        };
        let in_shadows = self.solid_casters.iter().map(|batch| batch.caster().cascades() * of_batch(batch));
        self.main
            .iter()
            .map(of_draw)
            .chain(in_shadows)
            .chain(self.runs().map(|run| 2 * run.instances.len()))
            .sum()
    }

    /// Every plant in view is in an impostor's draw, even one that is shown as a model.
    pub fn plants(&self) -> usize {
        let of_draw = |draw: &Draw| match draw {
            Draw::Plants(PlantBatch::Impostors(run), stage) if *stage != PlantStage::Depth => {
                run.instances.len()
            }
            _ => 0,
        };
        self.main.iter().map(of_draw).sum()
    }
}
