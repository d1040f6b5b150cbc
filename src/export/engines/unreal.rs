//! Unreal's landscapes, which are made of whole components.

use super::Engine;
use super::instructions::{Figures, rounded};
use crate::export::{layer::Layer, request::Request};

/// The quads along a section's side. A component has one section a side, or two.
const SECTION_QUADS: [u64; 6] = [255, 127, 63, 31, 15, 7];
/// Smaller ones make too many components, so they are never suggested.
const LARGE_SECTION_QUADS: [u64; 3] = [255, 127, 63];

/// How a landscape is divided.
struct Components {
    section_quads: u64,
    sections: u64,
    counts: [u64; 2],
}

/// The samples of one landscape. Unreal 5 joins all tiles into one, and Unreal 4 makes one of each.
fn landscape_size(engine: Engine, size: [u32; 2], tiles: [u32; 2]) -> [u64; 2] {
    [0, 1].map(|axis| u64::from(size[axis]) * if engine == Engine::Unreal { tiles[axis].into() } else { 1 })
}

/// The largest components that fit exactly, if any do.
fn components(engine: Engine, size: [u32; 2], tiles: [u32; 2]) -> Option<Components> {
    let quads = landscape_size(engine, size, tiles).map(|samples| samples.saturating_sub(1));
    let most = if engine == Engine::Unreal { 256 } else { 32 };
    let mut choices =
        SECTION_QUADS.into_iter().flat_map(|section_quads| [(section_quads, 2), (section_quads, 1)]);
    choices.find_map(|(section_quads, sections)| {
        let side = section_quads * sections;
        let fits = quads.iter().all(|quads| quads % side == 0 && (1..=most).contains(&(quads / side)));
        fits.then(|| Components { section_quads, sections, counts: quads.map(|quads| quads / side) })
    })
}

fn components_of(engine: Engine, request: &Request) -> Option<Components> {
    components(engine, request.size, request.tiles.unwrap_or([1, 1]))
}

/// The size of tile nearest to `wanted` that makes whole, large components.
pub(super) fn nearest_fit(engine: Engine, wanted: [u32; 2], tiles: [u32; 2]) -> Option<[u32; 2]> {
    let with_sections = |quads: u64| {
        let side = |axis: usize| {
            let near =
                wanted[axis].saturating_sub(quads as u32).max(2)..=wanted[axis].saturating_add(quads as u32);
            let whole = near.filter(|&side| landscape_size(engine, [side; 2], tiles)[axis] % quads == 1);
            whole.min_by_key(|side| side.abs_diff(wanted[axis]))
        };
        Some([side(0)?, side(1)?]).filter(|&size| components(engine, size, tiles).is_some())
    };
    let miss = |size: &[u32; 2]| size[0].abs_diff(wanted[0]) + size[1].abs_diff(wanted[1]);
    LARGE_SECTION_QUADS.into_iter().filter_map(with_sections).min_by_key(miss)
}

/// Why the request does not fit, and what would. None if it does.
fn misfit(engine: Engine, request: &Request) -> Option<String> {
    let tiles = request.tiles.unwrap_or([1, 1]);
    let [width, height] = landscape_size(engine, request.size, tiles);
    components_of(engine, request).is_none().then(|| {
        let remedy = match nearest_fit(engine, request.size, tiles) {
            Some([across, down]) if across == down => format!("--size {across} fits"),
            Some([across, down]) => format!("--size {across}x{down} fits"),
            None => "use a smaller size or fewer tiles".into(),
        };
        format!("a landscape of {width}x{height} samples is not one more than a whole number of Unreal's components; {remedy}")
    })
}

/// For a size that is none of the usual ones. `usual` names the nearest of those.
pub(super) fn check_size(engine: Engine, request: &Request, usual: &str) -> Result<(), String> {
    misfit(engine, request)
        .map_or(Ok(()), |problem| Err(format!("{problem}, and Epic recommends {usual} for one landscape")))
}

pub(super) fn warnings(engine: Engine, request: &Request) -> Vec<String> {
    misfit(engine, request)
        .map(|problem| format!("Unreal will pad or resample this land: {problem}"))
        .into_iter()
        .collect()
}

/// At a Z scale of 100, the 16-bit codes span 512 m, centred on the landscape's location.
fn z_scale(span_m: f64) -> f64 {
    rounded(span_m * 100.0 / 512.0)
}

pub(super) fn steps(engine: Engine, figures: &Figures) -> String {
    let suffix = figures.suffix;
    let [across, middle, sea, east, south] = [
        figures.cell,
        figures.lowest + figures.span / 2.0,
        figures.sea,
        figures.extent[0],
        figures.extent[1],
    ]
    .map(|metres| rounded(metres * 100.0));
    let up = z_scale(figures.span);
    let importer = match (figures.tiled, engine) {
        (true, Engine::Unreal4) => {
            "Enable World Composition, choose Levels > Import Tiled Landscape and select every Height tile."
                .to_owned()
        }
        (true, _) => format!(
            "In a World Partition level, open Landscape mode > Manage > Import from File and choose\n   Height{suffix}.png. Agree to use the tiled image."
        ),
        (false, _) => "Open Landscape mode > Manage > Import from File and choose Height.png.".to_owned(),
    };
    let components = components_of(engine, &figures.plan.request).map_or(String::new(), |components| {
        let Components { section_quads, sections, counts: [columns, rows] } = components;
        format!(
            "   These components fit exactly:
     Section Size             {section_quads} x {section_quads} quads
     Sections Per Component   {sections} x {sections}
     Number of Components     {columns} x {rows}
"
        )
    });
    let holes = figures.if_has(Layer::Holes, format!("   Give holes{suffix}.png to the Visibility layer.\n"));
    let tiles =
        figures.if_tiled(format!("   Those of tile _xC_yR go to X = C * {east} and Y = R * {south}.\n"));
    let plants = figures.if_has(Layer::Plants, "6. Import the models. A plant's Location is (x, z, y) * 100, its Yaw is turn_deg and its Scale is height_m.\n".into());
    format!(
        "1. {importer}
2. Leave Flip Y Axis off. X is east and Y is south. Type, in centimetres:
     Scale X      {across}
     Scale Y      {across}
     Scale Z      {up}
     Location Z   {middle}
{components}3. For a material with painted layers, give them the 8-bit weight maps Grass{suffix}.png,
   Rock{suffix}.png, Sand{suffix}.png and Snow{suffix}.png. Colour{suffix}.png is an sRGB base colour.
{holes}4. Move the landscape to X = 0 and Y = 0, which is its north-west corner. The sea lies at Z = {sea}.
5. Import water{suffix}.glb, and any roads, and place them at 0, 0, 0.
{tiles}{plants}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_z_scale_of_4207_metres_is_821_68() {
        assert!((z_scale(4207.0) - 821.68).abs() < 0.005);
    }

    #[test]
    fn any_usual_set_of_tiles_has_a_size_nearby_that_makes_whole_components() {
        for (columns, rows, &side) in (1..=12).flat_map(|columns| {
            (1..=12)
                .flat_map(move |rows| Engine::Unreal.sizes().iter().map(move |side| (columns, rows, side)))
        }) {
            let [width, height] = Engine::Unreal.tile_size(side, [columns, rows]);
            let quads = [columns * width - 1, rows * height - 1];
            assert!(
                [63, 127, 255].iter().any(|section| quads.iter().all(|quads| quads % section == 0))
                    || side > 2017,
                "{columns}x{rows} of {side}"
            );
            assert!(width.abs_diff(side).max(height.abs_diff(side)) <= 255);
            assert!(columns * rows > 1 || [width, height] == [side; 2]);
        }
    }
}
