//! The text in an engine bundle that gives the numbers to type.

use super::{
    bundle::{self, Engine},
    layer::Layer,
    plan::Plan,
};

/// `range` is what the lowest and highest height codes mean, in metres.
pub(super) fn text(engine: Engine, plan: &Plan, range: [f64; 2]) -> String {
    let figures = Figures::new(plan, range);
    let steps = match engine {
        Engine::Unreal | Engine::Unreal4 => unreal(&figures, engine),
        Engine::Unity => unity(&figures),
        Engine::Godot => godot(&figures, bundle::godot_region_side(plan.request.size, &plan.region)),
        Engine::Blender => blender(&figures),
    };
    let Figures { width, height, cell, .. } = figures;
    let tiles = match plan.request.tiles {
        None => String::new(),
        Some([columns, rows]) => format!(
            "{columns} x {rows} tiles of that size, which {}. _x0_y0 is the north-west one; x counts east and y south.\n",
            if engine.tiles_share_an_edge() { "share their border samples" } else { "do not overlap" },
        ),
    };
    let holes = match plan.outputs.iter().any(|output| output.layer == Layer::Holes) {
        true => {
            "\nThe holes map is white where caves open the ground. Export the same region to .glb for the caves themselves.\n"
        }
        false => "",
    };
    format!(
        "Farhills terrain for {}\n\n{width} x {height} samples, {cell} m apart.\n{tiles}\n{steps}{holes}",
        engine.title()
    )
}

/// Lengths are in metres, and sizes are those of one tile.
struct Figures {
    width: u32,
    height: u32,
    cell: f64,
    /// From the first sample to the last, east and south.
    extent: [f64; 2],
    lowest: f64,
    span: f64,
    sea: f64,
    tiled: bool,
    /// The end of the first tile's file names.
    suffix: &'static str,
}

impl Figures {
    fn new(plan: &Plan, [lowest, highest]: [f64; 2]) -> Self {
        let request = &plan.request;
        let tiled = request.tiles.is_some();
        Self {
            width: request.size[0],
            height: request.size[1],
            cell: request.cell_m,
            extent: request.size.map(|side| rounded(f64::from(side - 1) * request.cell_m)),
            lowest: rounded(lowest),
            span: rounded(highest - lowest),
            sea: rounded(plan.terrain.world().sea_level_m()),
            tiled,
            suffix: if tiled { "_x0_y0" } else { "" },
        }
    }

    fn if_tiled(&self, text: String) -> String {
        if self.tiled { text } else { String::new() }
    }
}

/// Rounds to four decimals, which hides floating-point error.
fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

/// At a Z scale of 100, the 16-bit codes span 512 m, centred on the landscape's location.
fn unreal_z_scale(span_m: f64) -> f64 {
    rounded(span_m * 100.0 / 512.0)
}

fn unreal(figures: &Figures, engine: Engine) -> String {
    let suffix = figures.suffix;
    let [across, middle, sea] = [figures.cell, figures.lowest + figures.span / 2.0, figures.sea]
        .map(|metres| rounded(metres * 100.0));
    let up = unreal_z_scale(figures.span);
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
    format!(
        "1. {importer}
2. Leave Flip Y Axis off. X is east and Y is south. Type, in centimetres:
     Scale X      {across}
     Scale Y      {across}
     Scale Z      {up}
     Location Z   {middle}
3. For a material with painted layers, give them the 8-bit weight maps Grass{suffix}.png,
   Rock{suffix}.png, Sand{suffix}.png and Snow{suffix}.png. Colour{suffix}.png is an sRGB base colour.
4. The sea lies at Z = {sea}.
"
    )
}

fn unity(figures: &Figures) -> String {
    let Figures { width, extent: [side, _], lowest, span, sea, suffix, .. } = figures;
    let tiles = figures.if_tiled(format!(
        "5. Make one terrain for each tile. Tile _xC_yR has Position X = C * {side} and Z = -R * {side}.\n"
    ));
    format!(
        "1. Create GameObject > 3D Object > Terrain. In its Terrain Settings, press Import Raw and choose
   height{suffix}.raw.
2. The file has the south row first, so +Z is north. Type:
     Depth             Bit 16
     Resolution        {width}
     Byte Order        Windows (little-endian)
     Flip Vertically   off
     Terrain Size X    {side}
     Terrain Size Y    {span}
     Terrain Size Z    {side}
3. Set the terrain's Position Y to {lowest}. The sea then lies at Y = {sea}.
4. colour{suffix}.png works as one terrain layer of Size {side}. splat{suffix}.png holds the weights of
   grass, rock, sand and snow in R, G, B and A; import it with sRGB off.
{tiles}"
    )
}

fn godot(figures: &Figures, region: usize) -> String {
    let Figures { width, height, cell, sea, suffix, .. } = figures;
    let tiles = figures.if_tiled(format!(
        "5. Import the tiles one after another, moving Import Position by one tile each time:\n   {width} samples in x for each column and {height} in z for each row.\n"
    ));
    format!(
        "1. Open addons/terrain_3d/tools/importer.tscn and select Importer.
2. The heights are real metres in an RGB float image. Type:
     Region Size        {region}
     Height File Name   height{suffix}.exr
     Color File Name    colour{suffix}.png
     Import Scale       1
     Height Offset      0
3. Press Run Import, then name an empty Data Directory and save.
4. On your Terrain3D node, set Vertex Spacing to {cell}. X is east, Z is south, and the sea lies at Y = {sea}.
{tiles}"
    )
}

fn blender(figures: &Figures) -> String {
    let Figures { width, height, extent: [east, south], sea, suffix, .. } = figures;
    let tiles = figures.if_tiled(format!("Move tile _xC_yR to X = C * {east} and Y = -R * {south}.\n"));
    let (cuts_x, cuts_y) = (width - 1, height - 1);
    // Far enough to see the whole land from a distance, and no less than Blender's default.
    let clip = (4.0 * east.max(*south)).ceil().max(1000.0);
    format!(
        "As a mesh: File > Import > glTF 2.0, and choose terrain{suffix}.glb.
One unit is a metre, X is east, Y is north, and the north-west corner is at X = 0, Y = 0.

As a displacement:
1. Add a Grid with {cuts_x} X and {cuts_y} Y subdivisions. Give it the dimensions X = {east} and Y = {south},
   and apply the scale.
2. Add a Displace modifier with height{suffix}.exr as its texture. The heights are real metres. Type:
     Coordinates   UV
     Direction     Z
     Strength      1
     Midlevel      0
3. In the texture, set Color Space to Non-Color and Extension to Extend. Turn off
   Sampling > Interpolation and Colors > Clamp.
4. colour{suffix}.png is an sRGB base colour.

The sea lies at Z = {sea}. Raise the view's Clip End to {clip} to see all of the land.
{tiles}"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_unreal_z_scale_of_4207_metres_is_821_68() {
        assert!((super::unreal_z_scale(4207.0) - 821.68).abs() < 0.005);
    }
}
