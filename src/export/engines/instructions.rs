//! The text in an engine bundle that gives the steps, and the numbers to type.

use super::{Engine, blender, godot_scene, terrain3d, unity, unreal};
use crate::export::{layer::Layer, plan::Plan};
use crate::terrain::current::MAX_FLOW_M_PER_S;

impl Engine {
    /// `range` is what the lowest and highest height codes mean, in metres.
    pub(in crate::export) fn instructions(self, plan: &Plan, range: [f64; 2]) -> String {
        let figures = Figures::new(plan, range);
        let mut steps = match self {
            Self::Unreal | Self::Unreal4 => unreal::steps(self, &figures),
            Self::Unity => unity::steps(&figures),
            Self::Godot => godot_scene::steps(&figures) + &terrain3d::steps(&figures),
            Self::Blender => blender::steps(&figures),
        };
        for warning in plan.warnings().into_iter().chain(self.range_warning(range)).rev() {
            steps = format!("Warning: {warning}.\n\n{steps}");
        }
        let Figures { width, height, cell, .. } = figures;
        let tiles = plan.request.tiles.map_or(String::new(), |[columns, rows]| format!(
            "{columns} x {rows} tiles of that size, which {}. _x0_y0 is the north-west one; x counts east and y south.\n",
            if self.tiles_share_an_edge() { "share their border samples" } else { "do not overlap" },
        ));
        format!(
            "Farhills terrain for {}\n\n{width} x {height} samples, {cell} m apart.\n{tiles}\n{steps}\n{}",
            self.title(),
            other_files(&figures)
        )
    }
}

/// What the files of water, roads and plants hold, whatever the engine.
fn other_files(figures: &Figures) -> String {
    let Figures { suffix, plan, .. } = figures;
    let [west, north] = plan.region.origin();
    let [east, north] = [rounded(west), rounded(-north)];
    let water = figures.if_has(Layer::Water, format!(
        "water{suffix}.glb is the surface of the sea, lakes and rivers. Its first UVs fit the flow map, and its second
  are the water's velocity to the east and the south, in m/s.\n"
    ));
    let roads = figures.if_has(
        Layer::Roads,
        format!("roads{suffix}.glb holds the roads. U runs across each, and V counts its widths along it.\n"),
    );
    let plants = figures.if_has(Layer::Plants, format!(
        "plants{suffix}.csv lists the trees, shrubs and boulders. For each, scale models/MODEL.glb by height_m, and
  turn it clockwise, as seen from above, by turn_deg. A tree's MODEL_far.glb is three cards, for the distance.\n"
    ));
    let holes = figures.if_has(Layer::Holes, format!(
        "holes{suffix}.png is white where caves open the ground. An export to .glb has the caves themselves.\n"
    ));
    format!(
        "THE OTHER FILES

In meshes and lists, x is east, y up and z south, in metres from the tile's north-west corner. The outer
pixels of each picture lie on the tile's edges.

{water}water_flow{suffix}.png is a flow map, without sRGB. Red is east and green is north: 128 is still, and 255 is
  {MAX_FLOW_M_PER_S} m/s. Blue is 255 on water.
{roads}{plants}{holes}features{suffix}.geojson has rivers and roads with their widths, lakes and coasts, for splines. Positions are
  east, north and height in metres. The land's north-west corner is at east {east}, north {north}.
"
    )
}

/// Lengths are in metres, and sizes are those of one tile.
pub(super) struct Figures<'a> {
    pub(super) plan: &'a Plan,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) cell: f64,
    /// East and south, up to the next tile.
    pub(super) extent: [f64; 2],
    pub(super) lowest: f64,
    pub(super) span: f64,
    pub(super) sea: f64,
    pub(super) tiled: bool,
    /// The end of the first tile's file names.
    pub(super) suffix: &'static str,
}

impl<'a> Figures<'a> {
    fn new(plan: &'a Plan, [lowest, highest]: [f64; 2]) -> Self {
        let request = &plan.request;
        let tiled = request.tiles.is_some();
        Self {
            plan,
            width: request.size[0],
            height: request.size[1],
            cell: request.cell_m,
            extent: request.tile_extent_m().map(rounded),
            lowest: rounded(lowest),
            span: rounded(highest - lowest),
            sea: rounded(plan.terrain.world().sea_level_m()),
            tiled,
            suffix: if tiled { "_x0_y0" } else { "" },
        }
    }

    pub(super) fn if_tiled(&self, text: String) -> String {
        if self.tiled { text } else { String::new() }
    }

    pub(super) fn if_has(&self, layer: Layer, text: String) -> String {
        self.plan.output(layer).map_or(String::new(), |_| text)
    }
}

/// Rounds to four decimals, which hides floating-point error. Adding zero turns -0 into 0.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}
