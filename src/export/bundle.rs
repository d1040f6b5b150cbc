//! What each engine takes: sizes, files and whether tiles overlap.

use clap::ValueEnum;

use super::{format::Format, layer::Layer};
use crate::terrain::Grid;

/// Terrain3D has this many regions on each side of zero, and rounds positions to whole regions.
const GODOT_REGIONS: usize = 16;
/// The least, the greatest and the usual side of a region, in samples.
const GODOT_REGION_SIDES: [usize; 2] = [64, 2048];
const GODOT_USUAL_REGION_SIDE: u32 = 256;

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
    /// Godot with Terrain3D
    Godot,
    /// Blender, as a mesh and as a displacement map
    Blender,
}

impl Engine {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Unreal => "Unreal Engine 5",
            Self::Unreal4 => "Unreal Engine 4",
            Self::Unity => "Unity",
            Self::Godot => "Godot Terrain3D",
            Self::Blender => "Blender",
        }
    }

    /// The lengths that a side may have; empty when any will do.
    pub(crate) fn sizes(self) -> &'static [u32] {
        match self {
            Self::Unreal | Self::Unreal4 => &[127, 253, 505, 1009, 2017, 4033, 8129],
            Self::Unity => &[33, 65, 129, 257, 513, 1025, 2049, 4097],
            Self::Godot => &[32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384],
            Self::Blender => &[],
        }
    }

    /// The valid side that is closest to `wanted`.
    pub(crate) fn nearest_size(self, wanted: u32) -> u32 {
        self.sizes().iter().copied().min_by_key(|size| size.abs_diff(wanted)).unwrap_or(wanted)
    }

    pub(super) fn check_size(self, [width, height]: [u32; 2]) -> Result<(), String> {
        let (title, sizes) = (self.title(), self.sizes());
        let list =
            |sizes: &[u32], separator| sizes.iter().map(u32::to_string).collect::<Vec<_>>().join(separator);
        if let Some(side) = [width, height].into_iter().find(|&side| self.nearest_size(side) != side) {
            let above = sizes.partition_point(|&size| size < side);
            let nearest = list(&sizes[above.saturating_sub(1)..sizes.len().min(above + 1)], " or ");
            return Err(format!(
                "{title} cannot take a size of {side}; the nearest is {nearest} (it takes {})",
                list(sizes, ", ")
            ));
        }
        if self == Self::Unity && width != height {
            return Err(format!(
                "Unity terrains are square; use a size of {width} or {height}, with tiles for a longer area"
            ));
        }
        Ok(())
    }

    pub(super) fn tiles_share_an_edge(self) -> bool {
        !matches!(self, Self::Unreal | Self::Godot)
    }

    /// The heightmap comes first. Names never come from the world: Unreal reads anything like
    /// `4033x4033` or `_x0` in a name as a tile number.
    pub(super) fn files(self) -> Vec<(&'static str, Layer, Format)> {
        match self {
            Self::Unreal | Self::Unreal4 => {
                let mut files =
                    vec![("Height", Layer::Height, Format::Png), ("Colour", Layer::Colour, Format::Png)];
                let names = ["Grass", "Rock", "Sand", "Snow"];
                files.extend(
                    names.into_iter().zip(Layer::WEIGHTS).map(|(name, layer)| (name, layer, Format::Png)),
                );
                files
            }
            Self::Unity => vec![
                ("height", Layer::Height, Format::UnityRaw),
                ("colour", Layer::Colour, Format::Png),
                ("splat", Layer::Splat, Format::Png),
            ],
            Self::Godot => {
                vec![("height", Layer::Height, Format::Exr), ("colour", Layer::Colour, Format::Png)]
            }
            Self::Blender => vec![
                ("height", Layer::Height, Format::Exr),
                ("colour", Layer::Colour, Format::Png),
                ("terrain", Layer::Height, Format::Glb),
            ],
        }
    }
}

/// The side, in samples, of regions that hold the whole area.
pub(super) fn godot_region_side([width, height]: [u32; 2], area: &Grid) -> usize {
    let needed = area.width().max(area.height()).div_ceil(GODOT_REGIONS).next_power_of_two();
    let usual = GODOT_USUAL_REGION_SIDE.min(width.min(height)) as usize;
    needed.max(usual).clamp(GODOT_REGION_SIDES[0], GODOT_REGION_SIDES[1])
}

/// A warning if Terrain3D could not place tiles of this size side by side.
pub(super) fn godot_tile_warning(size: [u32; 2], area: &Grid) -> Option<String> {
    let (region, most) = (godot_region_side(size, area), GODOT_REGIONS * GODOT_REGION_SIDES[1]);
    if area.width().max(area.height()) > most {
        return Some(format!(
            "one Terrain3D node holds {most} samples east and south of zero, and these tiles have more"
        ));
    }
    size.iter().any(|&side| (side as usize) < region).then(|| {
        format!(
            "Terrain3D places tiles by whole regions; for this area use tiles of at least {region} a side"
        )
    })
}
