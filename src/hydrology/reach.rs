//! The curves that rivers follow through the nodes.
//!
//! Around each node the largest stream bends from the middle of the link that brings it to the
//! middle of the link that takes it on. Smaller streams join it half way.
//!
//! ```text
//!  upstream o──────╮            ╭── tributary
//!                  ╰── node ────┴──╮
//!                                  ╰──────o downstream
//! ```

use std::f32::consts::{PI, TAU};

use glam::Vec2;

use super::{Hydrology, layout::Sites, network::Nodes};
use crate::noise::{
    hash_cell,
    math::{lerp, saturate},
};

/// A point on a river's centre line. Lengths are in nodes, from the node that the curve belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) at: Vec2,
    pub(super) level_m: f32,
    pub(super) half_width: f32,
    /// In nodes.
    pub(super) area: f32,
    /// From 0 in a steep torrent to 1 on a plain.
    pub(super) calm: f32,
    /// How far meanders swing to each side.
    swing: f32,
}

impl Point {
    pub(super) fn toward(self, other: Self, share: f32) -> Self {
        Self {
            at: self.at + (other.at - self.at) * share,
            level_m: lerp(self.level_m, other.level_m, share),
            half_width: lerp(self.half_width, other.half_width, share),
            area: lerp(self.area, other.area, share),
            calm: lerp(self.calm, other.calm, share),
            swing: lerp(self.swing, other.swing, share),
        }
    }
}

/// A quadratic Bézier curve with one meander laid along it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    from: Point,
    bend: Vec2,
    /// The surface half way along.
    middle_level_m: f32,
    to: Point,
    /// Crowds the meander toward one end, so that no two are alike.
    lopsided: f32,
}

impl Reach {
    /// Whether any site may lie within `reach` nodes of a bank.
    pub(super) fn is_near(&self, sites: &Sites, node: [i64; 2], reach: f32) -> bool {
        let margin =
            reach + self.from.half_width.max(self.to.half_width) + self.from.swing.max(self.to.swing) + 0.01;
        let (low, high) = (
            self.from.at.min(self.bend).min(self.to.at) - margin,
            self.from.at.max(self.bend).max(self.to.at) + margin,
        );
        (0..2).all(|axis| sites.between(axis, node[axis], low[axis], high[axis]).1.next().is_some())
    }

    /// The point at `t`, from 0 upstream to 1 downstream.
    pub(super) fn point(&self, t: f32) -> Point {
        let (first, second) =
            (self.from.at + (self.bend - self.from.at) * t, self.bend + (self.to.at - self.bend) * t);
        let along = second - first;
        let aside = Vec2::new(-along.y, along.x) / (along.x * along.x + along.y * along.y + 1.0e-6).sqrt();
        let mut point = self.from.toward(self.to, t);
        let arch = libm::sinf(PI * t);
        let meander = libm::sinf(TAU * (t + self.lopsided * arch * arch));
        point.at = first + along * t + aside * (point.swing * meander);
        point.level_m = if t < 0.5 {
            lerp(self.from.level_m, self.middle_level_m, 2.0 * t)
        } else {
            lerp(self.middle_level_m, self.to.level_m, 2.0 * t - 1.0)
        };
        point
    }
}

impl Hydrology {
    /// Four numbers from -1 to 1 for a node.
    fn node_random(&self, [i, j]: [i64; 2]) -> [f32; 4] {
        let bits = hash_cell(self.seed, self.layout.canonical(0, 0, i), self.layout.canonical(0, 1, j));
        [0, 16, 32, 48].map(|shift| f32::from((bits >> shift) as i16) / 32768.0)
    }

    fn node_position(&self, place: [i64; 2], seen_from: [i64; 2]) -> Vec2 {
        const JITTER: f32 = 0.24;
        let [east, south, ..] = self.node_random(place);
        Vec2::new(
            (place[0] - seen_from[0]) as f32 + JITTER * east,
            (place[1] - seen_from[1]) as f32 + JITTER * south,
        )
    }

    /// The middle of the link from one node to the next.
    fn link(&self, nodes: &Nodes, from: [i64; 2], to: [i64; 2], seen_from: [i64; 2]) -> Point {
        let (upper, lower) = (nodes.at(from), nodes.at(to));
        let (high, low) = (self.water_level(upper), self.water_level(lower));
        // A river is down to the sea's level before the coast, and at a lake's level coming or going.
        let level_m = match (upper.is_lake_mouth, lower.is_lake) {
            _ if lower.level_m <= self.sea_m => low,
            (true, _) => high,
            (_, true) => low,
            _ => lerp(high, low, 0.5),
        };
        let slope = (high - low) / self.coarse_cell() as f32;
        let calm = saturate(1.0 - slope / (0.25 * self.steepness));
        let half_width = (0.0032 * self.settings.river_width as f32 * upper.area.sqrt()).min(0.3);
        let at = (self.node_position(from, seen_from) + self.node_position(to, seen_from)) * 0.5;
        let swing = (0.04 + 0.1 * calm * calm) * (0.75 + 0.6 * self.node_random(from)[2]);
        Point { at, level_m, half_width, area: upper.area, calm, swing }
    }

    /// The curves around one node: the main stream first, then its tributaries.
    pub(super) fn reaches(&self, nodes: &Nodes, place: [i64; 2]) -> Vec<Reach> {
        let (node, threshold) = (nodes.at(place), self.river_threshold());
        if node.area < threshold {
            return Vec::new();
        }
        let mut feeders: Vec<[i64; 2]> = nodes.upstream(place).collect();
        feeders.sort_by(|&a, &b| nodes.at(b).area.total_cmp(&nodes.at(a).area));
        let Some(&largest) = feeders.first() else { return Vec::new() };
        let (bend, level_m) = (self.node_position(place, place), self.water_level(node));
        let mut from = self.link(nodes, largest, place, place);
        if from.area < threshold && !node.is_lake_mouth {
            from.half_width = 0.0;
        }
        let to = match nodes.downstream(place) {
            Some(next) => self.link(nodes, place, next, place),
            None => Point { at: bend, level_m, swing: 0.0, ..from },
        };
        let main =
            Reach { from, bend, middle_level_m: level_m, to, lopsided: 0.16 * self.node_random(place)[3] };
        let confluence = main.point(0.5);
        let tributary = |&feeder: &[i64; 2]| {
            let from = self.link(nodes, feeder, place, place);
            let to = Point { at: confluence.at, level_m, swing: 0.0, ..from };
            // It is down to the main stream's level before the two waters touch.
            let middle_level_m = lerp(from.level_m, level_m, 0.8);
            Reach { from, bend: (from.at + bend) * 0.5, middle_level_m, to, lopsided: 0.0 }
        };
        let tributaries =
            feeders[1..].iter().filter(|&&feeder| nodes.at(feeder).area >= threshold).map(tributary);
        [main].into_iter().chain(tributaries).collect()
    }
}
