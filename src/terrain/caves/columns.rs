//! What the caves need to know about each column of ground: how deep tunnels run, and where they may open.

use super::noise::CaveNoise;
use crate::{
    erosion::Relief,
    noise::{
        Grid,
        math::{lerp, max, saturate, smoothstep_over},
    },
    terrain::normals::normals,
    world::World,
};

/// Tunnels follow the land as it is at this cell, and not every gully.
pub(super) const FOLLOWED_DETAIL_M: f64 = 56.0;
/// The least rock over a cave away from any mouth, measured at right angles to the ground.
pub(super) const ROOF_M: f32 = 6.5;
/// The roof is deepened for slopes only up to this cosine: 73°.
const MIN_ROOF_NORMAL_Y: f32 = 0.3;
/// The detail of the 2D noises. It is fixed, so that caves are the same on every grid.
const NOISE_DETAIL_M: f64 = 1.0;
/// The least and greatest depth of each sheet, as shares of `caves.depth`.
const UPPER_DEPTH_SHARES: [f32; 2] = [0.15, 0.75];
const LOWER_DEPTH_SHARES: [f32; 2] = [0.25, 0.95];
/// How far above the ground a fully lifted sheet runs, in tunnel widths.
const LIFT_WIDTHS: f32 = 0.8;
/// Openings are fully allowed from a `caves.entrances` of one over this.
const ENTRANCES_GAIN: f32 = 8.0;
/// What a hillside, and a `caves.entrances` of 1, add to the mouth noise.
const HILLSIDE_BIAS: f32 = 0.16;
const ENTRANCES_BIAS: f32 = 0.5;
/// How far above its sheet a tunnel's ceiling is taken to be, in tunnel widths.
const CEILING_WIDTHS: f32 = 0.4;

// Each of these is a smoothstep, from the value that gives 0 to the one that gives 1.
/// Dry ground, by its height above the sea. Water is not modelled underground, so nothing opens near it.
const DRY_HEIGHT_M: [f32; 2] = [2.0, 10.0];
/// Wet ground, by `Relief::wetness`.
const WET: [f32; 2] = [0.1, 0.5];
/// Ground that is not a needle of rock, where a few samples of opening would be kilometres of wall.
const NOT_NEEDLE_NORMAL_Y: [f32; 2] = [0.2, 0.28];
const HILLSIDE_NORMAL_Y: [f32; 2] = [0.995, 0.92];
const CLIFF_NORMAL_Y: [f32; 2] = [0.86, 0.74];
/// The lift of the upper sheet, by the biased mouth noise.
const LIFT_NOISE: [f32; 2] = [0.98, 1.2];
/// A mouth needs both some lift and little rock over the ceiling.
const MOUTH_LIFT: [f32; 2] = [0.03, 0.1];
const MOUTH_OVERBURDEN_M: [f32; 2] = [6.5, 4.5];

/// Each list has one value a sample. Heights and depths are in metres.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub(super) ground: Vec<f32>,
    /// The heights of the upper and lower tunnels' middles.
    pub(super) sheets: [Vec<f32>; 2],
    /// The least depth of a roofed cave, which is more on steep ground.
    pub(super) roof: Vec<f32>,
    /// From 0 to 1, where the upper tunnel lies open as a trench. It changes quickly, so that the
    /// roof ends in a thick edge and not in a shell too thin to mesh.
    pub(super) mouth: Vec<f32>,
    /// From 0 to 1, where alcoves may be cut.
    pub(super) cliff: Vec<f32>,
}

impl Columns {
    /// `relief`, and the `smooth` heights that tunnels follow, have one more sample on every side.
    pub(super) fn new(
        world: &World,
        noise: &CaveNoise,
        grid: &Grid,
        relief: &Relief,
        smooth: &[f32],
    ) -> Self {
        let roof_of = |normal: &[f32; 3]| ROOF_M / max(normal[1], MIN_ROOF_NORMAL_Y);
        let roof = normals(grid, &relief.height).iter().map(roof_of).collect();
        let (ground, wetness) = (grid.crop(&relief.height, 1), grid.crop(&relief.wetness, 1));
        let (followed, normals) = (grid.crop(smooth, 1), normals(grid, smooth));
        let (sea, entrances) = (world.sea_level_m() as f32, world.caves.entrances as f32);
        let (depth, width) = (world.caves.depth as f32, world.caves.tunnel_width as f32);
        let sheet_depth = |[least, most]: [f32; 2], noise: f32| depth * lerp(least, most, noise);
        // These start as noise, and are replaced sample by sample.
        let mut mouth = noise.mouths.fill_warped(grid, NOISE_DETAIL_M, None);
        let mut sheets = noise.sheets.each_ref().map(|sheet| sheet.fill_warped(grid, NOISE_DETAIL_M, None));
        let mut cliff = vec![0.0; grid.len()];
        for i in 0..grid.len() {
            let dry =
                smoothstep_over(DRY_HEIGHT_M, ground[i] - sea) * (1.0 - smoothstep_over(WET, wetness[i]));
            let normal_y = normals[i][1];
            let allowed =
                dry * saturate(ENTRANCES_GAIN * entrances) * smoothstep_over(NOT_NEEDLE_NORMAL_Y, normal_y);
            let hillside = HILLSIDE_BIAS * smoothstep_over(HILLSIDE_NORMAL_Y, normal_y);
            let lift =
                allowed * smoothstep_over(LIFT_NOISE, mouth[i] + hillside + ENTRANCES_BIAS * entrances);
            cliff[i] = allowed * smoothstep_over(CLIFF_NORMAL_Y, normal_y);
            let upper = max(sheet_depth(UPPER_DEPTH_SHARES, sheets[0][i]), ROOF_M + 0.5 * width);
            sheets[0][i] = followed[i] - lerp(upper, -LIFT_WIDTHS * width, lift);
            let overburden = ground[i] - sheets[0][i] - CEILING_WIDTHS * width;
            mouth[i] = smoothstep_over(MOUTH_LIFT, lift) * smoothstep_over(MOUTH_OVERBURDEN_M, overburden);
            sheets[1][i] = followed[i] - sheet_depth(LOWER_DEPTH_SHARES, sheets[1][i]);
        }
        Self { ground, sheets, roof, mouth, cliff }
    }
}
