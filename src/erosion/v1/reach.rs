//! The centre lines of rivers: a quadratic Bézier curve, or reach, through each node, with a sine meander.
//!
//! Around each node the largest stream bends from the middle of the link that brings it to the
//! middle of the link that takes it on. Smaller streams join it half way. A river's width goes with
//! the square root of its drainage area, as in hydraulic geometry.
//!
//! ```text
//!  upstream o──────╮            ╭── tributary
//!                  ╰── node ────┴──╮
//!                                  ╰──────o downstream
//! ```

use std::f32::consts::{PI, TAU};

use glam::Vec2;

use super::{layout::Sites, network::Nodes, parameters::Parameters};
use crate::noise::{
    hash_cell,
    math::{lerp, min, saturate},
};

/// How far a node is moved from the lattice along each axis, at most.
const JITTER_NODES: f32 = 0.24;
/// The half width of a river that drains one node, at an `erosion.river_width` of 1.
pub(super) const UNIT_HALF_WIDTH_NODES: f32 = 0.0032;
const MAX_HALF_WIDTH_NODES: f32 = 0.3;
/// A river's depth is `BASE + PER_HALF_WIDTH * half width`.
const BASE_DEPTH_M: f32 = 0.5;
const DEPTH_PER_HALF_WIDTH: f32 = 0.16;
/// The depth is at most `SHARE * the world's height + OFFSET`, for the sake of very low worlds.
const MAX_DEPTH_SHARE: f32 = 0.004;
const MAX_DEPTH_OFFSET_M: f32 = 0.05;
/// How far a bank stands above the water, as a share of the river's depth.
pub(super) const BANK_HEIGHT_SHARE: f32 = 0.4;
/// A river has full banks from this share of its depth above or below still water.
const FULL_BANK_DEPTH_SHARE: f32 = 0.25;
/// The slope at which a river's flatness is 0, as a multiple of the world's steepness.
const TORRENT_SLOPE: f32 = 0.25;
/// The meander amplitude of a torrent, and what a river on a plain adds to it.
const TORRENT_MEANDER_NODES: f32 = 0.04;
const PLAIN_MEANDER_NODES: f32 = 0.1;
/// Each link multiplies its amplitude by a random factor within `MEAN ± SPREAD`.
const MEANDER_FACTOR_MEAN: f32 = 0.75;
const MEANDER_FACTOR_SPREAD: f32 = 0.6;
/// The greatest shift of a meander's phase, in turns.
const MAX_MEANDER_SKEW: f32 = 0.16;
/// The share of its fall that a tributary has made half way, so that it is level before the waters touch.
const TRIBUTARY_EARLY_FALL: f32 = 0.8;
/// Widens a reach's bounding box against rounding.
const BOUNDS_MARGIN_NODES: f32 = 0.01;

/// A point on a river's centre line. Lengths are in nodes, from the node that the curve belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct RiverPoint {
    pub(super) at: Vec2,
    pub(super) level_m: f32,
    pub(super) half_width: f32,
    /// The drainage area, in nodes.
    pub(super) area: f32,
    /// From 0 in a steep torrent to 1 on a plain.
    pub(super) flatness: f32,
    /// How far meanders go to each side.
    meander_amplitude: f32,
}

impl RiverPoint {
    pub(super) fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            at: self.at + (other.at - self.at) * share,
            level_m: lerp(self.level_m, other.level_m, share),
            half_width: lerp(self.half_width, other.half_width, share),
            area: lerp(self.area, other.area, share),
            flatness: lerp(self.flatness, other.flatness, share),
            meander_amplitude: lerp(self.meander_amplitude, other.meander_amplitude, share),
        }
    }

    /// The depth in the middle of the river.
    pub(super) fn depth_m(self, parameters: &Parameters) -> f32 {
        min(
            BASE_DEPTH_M + DEPTH_PER_HALF_WIDTH * self.half_width * parameters.node_m() as f32,
            MAX_DEPTH_SHARE * parameters.height_m + MAX_DEPTH_OFFSET_M,
        )
    }

    /// How far low ground is raised to hold the river: from 0 where it has reached the level of the sea
    /// or of a lake nearby, which need no banks, to 1 elsewhere.
    pub(super) fn embankment(self, parameters: &Parameters, lake_level_m: f32) -> f32 {
        let apart = min((self.level_m - lake_level_m).abs(), self.level_m - parameters.sea_m);
        saturate(apart / (FULL_BANK_DEPTH_SHARE * self.depth_m(parameters)))
    }
}

/// A quadratic Bézier curve with one meander laid along it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    from: RiverPoint,
    /// The Bézier control point.
    bend: Vec2,
    /// The water's level half way along.
    middle_level_m: f32,
    to: RiverPoint,
    /// Shifts the meander toward one end, in turns, so that meanders differ.
    skew: f32,
}

impl Reach {
    /// Whether any site may lie within `range` nodes of a bank.
    pub(super) fn is_near(&self, sites: &Sites, node: [i64; 2], range: f32) -> bool {
        let margin = range
            + self.from.half_width.max(self.to.half_width)
            + self.from.meander_amplitude.max(self.to.meander_amplitude)
            + BOUNDS_MARGIN_NODES;
        let (low, high) = (
            self.from.at.min(self.bend).min(self.to.at) - margin,
            self.from.at.max(self.bend).max(self.to.at) + margin,
        );
        (0..2).all(|axis| sites.between(axis, node[axis], low[axis], high[axis]).1.next().is_some())
    }

    /// The point at `t`, from 0 upstream to 1 downstream.
    pub(super) fn point(&self, t: f32) -> RiverPoint {
        let (first, second) =
            (self.from.at + (self.bend - self.from.at) * t, self.bend + (self.to.at - self.bend) * t);
        let along = second - first;
        let aside = Vec2::new(-along.y, along.x) / (along.x * along.x + along.y * along.y + 1.0e-6).sqrt();
        let mut point = self.from.lerp(self.to, t);
        let arch = libm::sinf(PI * t);
        let meander = libm::sinf(TAU * (t + self.skew * arch * arch));
        point.at = first + along * t + aside * (point.meander_amplitude * meander);
        point.level_m = if t < 0.5 {
            lerp(self.from.level_m, self.middle_level_m, 2.0 * t)
        } else {
            lerp(self.middle_level_m, self.to.level_m, 2.0 * t - 1.0)
        };
        point
    }
}

/// Four numbers from -1 to 1 for a node.
fn node_random(parameters: &Parameters, [i, j]: [i64; 2]) -> [f32; 4] {
    let bits = hash_cell(
        parameters.seed,
        parameters.layout.canonical(0, 0, i),
        parameters.layout.canonical(0, 1, j),
    );
    [0, 16, 32, 48].map(|shift| f32::from((bits >> shift) as i16) / 32768.0)
}

/// A node's jittered position, in nodes from the lattice point `seen_from`.
fn node_position(parameters: &Parameters, place: [i64; 2], seen_from: [i64; 2]) -> Vec2 {
    let [east, south, ..] = node_random(parameters, place);
    Vec2::new(
        (place[0] - seen_from[0]) as f32 + JITTER_NODES * east,
        (place[1] - seen_from[1]) as f32 + JITTER_NODES * south,
    )
}

/// The middle of the link from one node to the next.
fn link(
    parameters: &Parameters,
    nodes: &Nodes,
    from: [i64; 2],
    to: [i64; 2],
    seen_from: [i64; 2],
) -> RiverPoint {
    let (upper, lower) = (nodes.at(from), nodes.at(to));
    let (high, low) = (parameters.water_level(upper.level_m), parameters.water_level(lower.level_m));
    // A link that touches the sea or a lake has the level of that water.
    let level_m = match (upper.is_lake_outlet, lower.is_lake) {
        _ if lower.level_m <= parameters.sea_m => low,
        (true, _) => high,
        (_, true) => low,
        _ => lerp(high, low, 0.5),
    };
    let slope = (high - low) / parameters.node_m() as f32;
    let flatness = saturate(1.0 - slope / (TORRENT_SLOPE * parameters.steepness));
    let half_width = (UNIT_HALF_WIDTH_NODES * parameters.settings.river_width as f32 * upper.area.sqrt())
        .min(MAX_HALF_WIDTH_NODES);
    let at = (node_position(parameters, from, seen_from) + node_position(parameters, to, seen_from)) * 0.5;
    let meander_amplitude = (TORRENT_MEANDER_NODES + PLAIN_MEANDER_NODES * flatness * flatness)
        * (MEANDER_FACTOR_MEAN + MEANDER_FACTOR_SPREAD * node_random(parameters, from)[2]);
    RiverPoint { at, level_m, half_width, area: upper.area, flatness, meander_amplitude }
}

/// The curves around one node: the main stream first, then its tributaries.
pub(super) fn reaches(parameters: &Parameters, nodes: &Nodes, place: [i64; 2]) -> Vec<Reach> {
    let (node, threshold) = (nodes.at(place), parameters.river_threshold());
    if node.area < threshold {
        return Vec::new();
    }
    let mut donors: Vec<[i64; 2]> = nodes.upstream(place).collect();
    donors.sort_by(|&a, &b| nodes.at(b).area.total_cmp(&nodes.at(a).area));
    let Some(&largest) = donors.first() else { return Vec::new() };
    let (bend, level_m) = (node_position(parameters, place, place), parameters.water_level(node.level_m));
    let mut from = link(parameters, nodes, largest, place, place);
    // A river starts from zero width, unless it flows out of a lake.
    if from.area < threshold && !node.is_lake_outlet {
        from.half_width = 0.0;
    }
    let to = match nodes.downstream(place) {
        Some(next) => link(parameters, nodes, place, next, place),
        None => RiverPoint { at: bend, level_m, meander_amplitude: 0.0, ..from },
    };
    let main = Reach {
        from,
        bend,
        middle_level_m: level_m,
        to,
        skew: MAX_MEANDER_SKEW * node_random(parameters, place)[3],
    };
    let confluence = main.point(0.5);
    let tributary = |&donor: &[i64; 2]| {
        let from = link(parameters, nodes, donor, place, place);
        let to = RiverPoint { at: confluence.at, level_m, meander_amplitude: 0.0, ..from };
        let middle_level_m = lerp(from.level_m, level_m, TRIBUTARY_EARLY_FALL);
        Reach { from, bend: (from.at + bend) * 0.5, middle_level_m, to, skew: 0.0 }
    };
    let tributaries = donors[1..].iter().filter(|&&donor| nodes.at(donor).area >= threshold).map(tributary);
    [main].into_iter().chain(tributaries).collect()
}
