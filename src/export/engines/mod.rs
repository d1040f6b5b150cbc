//! What each engine takes: sizes, files, and the steps to import them.

mod blender;
mod godot_scene;
mod instructions;
mod stage;
mod terrain3d;
mod unity;
mod unreal;

use std::io;
use std::path::PathBuf;

use clap::ValueEnum;

use super::{
    format::Format, ground::Facets, layer::Layer, model::plant_models, output::Output, plan::Plan,
    request::Request,
};
use crate::world::World;
pub(super) use godot_scene::import_file;

/// A bundle whose tiles are wider has no plants: they would be many millions.
const MAX_PLANTED_SIDE_M: f64 = 16_384.0;

/// A program that a bundle is made for.
// The comments below are the help text of `--for`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Unreal Engine 5 landscape; tiles do not overlap
    #[value(alias = "unreal5")]
    Unreal,
    /// Unreal Engine 4 landscape; tiles share an edge
    Unreal4,
    /// Unity terrain
    Unity,
    /// Godot 4, as a scene and for Terrain3D
    Godot,
    /// Blender, as a script that builds the scene
    Blender,
}

impl Engine {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Unreal => "Unreal Engine 5",
            Self::Unreal4 => "Unreal Engine 4",
            Self::Unity => "Unity",
            Self::Godot => "Godot 4",
            Self::Blender => "Blender",
        }
    }

    /// The usual lengths of a side; empty when any will do. Unreal takes others too.
    pub(crate) fn sizes(self) -> &'static [u32] {
        match self {
            Self::Unreal | Self::Unreal4 => &[127, 253, 505, 1009, 2017, 4033, 8129],
            Self::Unity => &[33, 65, 129, 257, 513, 1025, 2049, 4097],
            Self::Godot => &[32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384],
            Self::Blender => &[],
        }
    }

    /// The usual side that is closest to `wanted`.
    pub(crate) fn nearest_size(self, wanted: u32) -> u32 {
        self.sizes().iter().copied().min_by_key(|size| size.abs_diff(wanted)).unwrap_or(wanted)
    }

    /// A size near `wanted` that suits this many columns and rows of tiles.
    pub(crate) fn tile_size(self, wanted: u32, tiles: [u32; 2]) -> [u32; 2] {
        let usual = [self.nearest_size(wanted); 2];
        if self == Self::Unreal { unreal::nearest_fit(self, usual, tiles).unwrap_or(usual) } else { usual }
    }

    pub(super) fn check_size(self, request: &Request) -> Result<(), String> {
        let (title, sizes, [width, height]) = (self.title(), self.sizes(), request.size);
        let list =
            |sizes: &[u32], separator| sizes.iter().map(u32::to_string).collect::<Vec<_>>().join(separator);
        if let Some(side) = [width, height].into_iter().find(|&side| self.nearest_size(side) != side) {
            let above = sizes.partition_point(|&size| size < side);
            let nearest = list(&sizes[above.saturating_sub(1)..sizes.len().min(above + 1)], " or ");
            return match self {
                Self::Unreal | Self::Unreal4 => unreal::check_size(self, request, &nearest),
                _ => Err(format!(
                    "{title} cannot take a size of {side}; the nearest is {nearest} (it takes {})",
                    list(sizes, ", ")
                )),
            };
        }
        if self == Self::Unity && width != height {
            return Err(format!(
                "Unity terrains are square; use a size of {width} or {height}, with tiles for a longer area"
            ));
        }
        Ok(())
    }

    /// Whether a bundle of this size holds the ground as a mesh.
    pub(crate) fn has_land_mesh(self, size: [u32; 2]) -> bool {
        self == Self::Blender
            || (self == Self::Godot && size.iter().all(|&side| side <= godot_scene::MAX_SIDE))
    }

    pub(super) fn tiles_share_an_edge(self) -> bool {
        !matches!(self, Self::Unreal | Self::Godot)
    }

    pub(super) fn facets(self) -> Facets {
        if matches!(self, Self::Unreal | Self::Unreal4) {
            Facets::FromNorthWest
        } else {
            Facets::FromNorthEast
        }
    }

    /// The heightmap comes first. Names never come from the world: Unreal reads anything like
    /// `4033x4033` or `_x0` in a name as a tile number.
    pub(super) fn outputs(self, request: &Request, world: &World) -> Vec<Output> {
        let file = |name: &str, layer: Layer, format: Format| {
            Output::new(request.path.join(name).with_extension(format.extension()), layer, format)
        };
        let picture = |name: &str, layer, format| Output {
            picture_side: request.picture_side(),
            ..file(name, layer, format)
        };
        let mut outputs = match self {
            Self::Unreal | Self::Unreal4 => {
                let maps = [
                    file("Height", Layer::Height, Format::Png),
                    picture("Colour", Layer::Colour, Format::Png),
                ];
                let weights = ["Grass", "Rock", "Sand", "Snow"].into_iter().zip(Layer::WEIGHTS);
                maps.into_iter().chain(weights.map(|(name, layer)| file(name, layer, Format::Png))).collect()
            }
            Self::Unity => vec![
                file("height", Layer::Height, Format::UnityRaw),
                picture("colour", Layer::Colour, Format::Png),
                Output {
                    picture_side: Some(unity::splat_side(request)),
                    ..file("splat", Layer::Splat, Format::Png)
                },
            ],
            Self::Godot => {
                // Terrain3D refuses maps of different sizes.
                let mut outputs = vec![
                    file("height", Layer::Height, Format::Exr),
                    file("colour", Layer::Colour, Format::Terrain3dColour),
                    file("control", Layer::Control, Format::Exr),
                ];
                outputs
                    .extend(request.picture_side().map(|_| picture("texture", Layer::Colour, Format::Png)));
                outputs.extend(
                    self.has_land_mesh(request.size).then(|| picture("terrain", Layer::Height, Format::Glb)),
                );
                outputs
            }
            Self::Blender => vec![
                file("height", Layer::Height, Format::Exr),
                picture("colour", Layer::Colour, Format::Png),
                picture("terrain", Layer::Height, Format::Glb),
            ],
        };
        if self != Self::Blender {
            outputs.extend(world.caves.enabled.then(|| file("holes", Layer::Holes, Format::Png)));
            outputs.push(picture("water", Layer::Water, Format::Glb));
        }
        outputs.push(picture("water_flow", Layer::WaterFlow, Format::Png));
        outputs.push(file("features", Layer::Features, Format::GeoJson));
        outputs.extend(world.has_roads().then(|| file("roads", Layer::Roads, Format::Glb)));
        let has_plants = world.has_plants() && request.tile_side_m() <= MAX_PLANTED_SIDE_M;
        outputs.extend(has_plants.then(|| file("plants", Layer::Plants, Format::Csv)));
        outputs
    }

    pub(super) fn warnings(self, plan: &Plan) -> Vec<String> {
        let mut warnings = match self {
            Self::Unreal | Self::Unreal4 => unreal::warnings(self, &plan.request),
            Self::Unity => unity::warnings(plan),
            Self::Godot => [terrain3d::warnings(plan), godot_scene::warnings(plan)].concat(),
            Self::Blender => Vec::new(),
        };
        if plan.terrain.world().has_plants() && plan.output(Layer::Plants).is_none() {
            warnings.push(format!(
                "plants are left out of a bundle that is over {MAX_PLANTED_SIDE_M} m a side; use smaller tiles, or export a .csv"
            ));
        }
        warnings
    }

    /// The same for what depends on the range of the heights, in metres.
    pub(super) fn range_warning(self, range: [f64; 2]) -> Option<String> {
        (self == Self::Unity).then(|| unity::range_warning(range)).flatten()
    }

    /// The files that all tiles share and that do not depend on their heights.
    pub(super) fn assets(self, plan: &Plan) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut files = Vec::new();
        if plan.output(Layer::Plants).is_some() {
            let models = plant_models(plan.terrain.world())?.into_iter();
            files.extend(models.map(|(name, bytes)| (PathBuf::from("models").join(name), bytes)));
        }
        match self {
            Self::Godot => files.extend(godot_scene::files(plan, &files)),
            Self::Blender => files.extend(blender::files(plan)),
            Self::Unreal | Self::Unreal4 | Self::Unity => {}
        }
        Ok(files.into_iter().map(|(name, bytes)| (plan.request.path.join(name), bytes)).collect())
    }
}
