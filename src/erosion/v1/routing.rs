//! Flow routing on tier 0: D8 steepest descent, and a priority flood from each pit to find its lake.
//!
//! ```text
//! direction = the neighbour n with the greatest  (z - z[n]) / distance to n
//! ```
//!
//! A cell with no lower neighbour is a pit. Its flood takes the lowest cell of the shore again and again,
//! until it finds lower ground. The highest cell that it crossed is the spill point.
//!
//! Every rule looks only a fixed distance, and ties are broken by place. So any two tiles agree exactly,
//! and water never runs uphill or stops at a tile's edge.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use super::{
    network::Node,
    parameters::Parameters,
    stencil::{CARDINALS, D8, DIAGONAL},
};
use crate::erosion::window::Window;

/// How far a lake is followed from its pit. One that is larger is left without an outlet.
const LAKE_RADIUS_NODES: usize = 18;
/// The ground needed around a tile: a pit one radius outside it may flood one radius further.
pub(super) const ROUTING_MARGIN_NODES: usize = 2 * LAKE_RADIUS_NODES + 2;

/// A square of tier 0, by rows.
struct RankedHeights<'a> {
    /// Cells along each edge.
    side: usize,
    /// In metres.
    height: &'a [f32],
    /// Orders cells by height, with no ties.
    rank: Vec<u64>,
    sea_m: f32,
}

/// The water that gathers in one pit.
struct Lake {
    pit: usize,
    /// The cells under water.
    cells: Vec<usize>,
    /// The lowest pass out of it.
    spill: usize,
    /// Where water goes from the spill point. None if the flood found no way out.
    beyond: Option<usize>,
}

/// The nodes of `core`, without areas. `height` reaches [`ROUTING_MARGIN_NODES`] beyond it on every side.
pub(super) fn route(parameters: &Parameters, height: &[f32], core: Window) -> Vec<Node> {
    let window = core.padded(ROUTING_MARGIN_NODES);
    // The bits of a positive float sort as it does. The place fills the low bits, to break ties.
    let rank = |(cell, height): ([i64; 2], &f32)| {
        let place = [0, 1].map(|axis| parameters.layout.canonical(0, axis, cell[axis]) as u64 & 0xffff);
        u64::from(height.max(0.0).to_bits()) << 32 | place[0] << 16 | place[1]
    };
    let ground = RankedHeights {
        side: window.size[0],
        rank: window.cells().zip(height).map(rank).collect(),
        height,
        sea_m: parameters.sea_m,
    };
    let mut nodes = vec![Node::default(); window.len()];
    let mut lakes = Vec::new();
    for cell in core.padded(LAKE_RADIUS_NODES + 1).cells().map(|cell| window.index(cell)) {
        nodes[cell] = Node {
            level_m: ground.height[cell],
            direction: ground.steepest_descent(cell),
            ..Node::default()
        };
        if nodes[cell].direction.is_none() && ground.height[cell] > ground.sea_m {
            lakes.push(ground.priority_flood(cell));
        }
    }
    // Later lakes overwrite earlier ones: a higher lake covers those inside it, and of two that share
    // a spill point the deeper sets the directions.
    lakes.sort_by_key(|lake| (ground.rank[lake.spill], Reverse(ground.rank[lake.pit])));
    for lake in &lakes {
        ground.route_lake(lake, &mut nodes);
    }
    core.cells().map(|cell| nodes[window.index(cell)]).collect()
}

impl RankedHeights<'_> {
    fn neighbours(&self, cell: usize) -> impl Iterator<Item = (u8, usize)> {
        let side = self.side as i64;
        (0..)
            .zip(D8)
            .map(move |(direction, [east, south])| (direction, (cell as i64 + south * side + east) as usize))
    }

    fn direction_to(&self, from: usize, to: usize) -> Option<u8> {
        self.neighbours(from).find(|&(_, neighbour)| neighbour == to).map(|(direction, _)| direction)
    }

    fn steepest_descent(&self, cell: usize) -> Option<u8> {
        let lower = self.neighbours(cell).filter(|&(_, neighbour)| self.rank[neighbour] < self.rank[cell]);
        let slope = |&(direction, neighbour): &(u8, usize)| {
            // Scaled by √2, which leaves the order as it is.
            (self.height[cell] - self.height[neighbour])
                * if usize::from(direction) < CARDINALS { DIAGONAL } else { 1.0 }
        };
        lower.max_by(|a, b| slope(a).total_cmp(&slope(b))).map(|(direction, _)| direction)
    }

    /// Raises water in a pit until it finds the sea or ground lower than the pit.
    fn priority_flood(&self, pit: usize) -> Lake {
        const SPAN: usize = 2 * LAKE_RADIUS_NODES + 1;
        let local = |cell: usize| {
            [
                cell % self.side + LAKE_RADIUS_NODES - pit % self.side,
                cell / self.side + LAKE_RADIUS_NODES - pit / self.side,
            ]
        };
        let slot = |cell: usize| local(cell)[1] * SPAN + local(cell)[0];
        let mut came_from = vec![None; SPAN * SPAN];
        came_from[slot(pit)] = Some(pit);
        let mut shore = BinaryHeap::from([Reverse((self.rank[pit], pit))]);
        // `submerged` counts the cells that were reached before the spill point.
        let (mut reached, mut spill, mut submerged, mut last) = (Vec::new(), pit, 0, pit);
        while let Some(Reverse((rank, cell))) = shore.pop() {
            if rank > self.rank[spill] {
                (spill, submerged) = (cell, reached.len());
            }
            last = cell;
            let is_too_far = local(cell).iter().any(|&along| along == 0 || along == SPAN - 1);
            if is_too_far || rank < self.rank[pit] || self.height[cell] <= self.sea_m {
                break;
            }
            reached.push(cell);
            for (_, neighbour) in self.neighbours(cell) {
                if came_from[slot(neighbour)].is_none() {
                    came_from[slot(neighbour)] = Some(cell);
                    shore.push(Reverse((self.rank[neighbour], neighbour)));
                }
            }
        }
        reached.truncate(submerged);
        let path_back = std::iter::successors(Some(last), |&cell| came_from[slot(cell)]);
        Lake { pit, cells: reached, spill, beyond: path_back.take_while(|&cell| cell != spill).last() }
    }

    /// Gives the lake's cells its level, and directions that lead to its spill point by a breadth-first
    /// search. If it has no outlet they lead to its pit.
    fn route_lake(&self, lake: &Lake, nodes: &mut [Node]) {
        let level_m = self.height[lake.spill];
        let mut unrouted = vec![false; nodes.len()];
        for &cell in lake.cells.iter().chain([&lake.spill]) {
            nodes[cell] = Node { level_m, is_lake: cell != lake.spill, ..Node::default() };
            unrouted[cell] = true;
        }
        let outlet = if lake.beyond.is_some() { lake.spill } else { lake.pit };
        // If the cell beyond is a lake at the same level, both are one lake that is too wide to follow.
        let is_closed =
            lake.beyond.is_some_and(|beyond| nodes[beyond].is_lake && nodes[beyond].level_m == level_m);
        nodes[outlet].direction =
            lake.beyond.filter(|_| !is_closed).and_then(|beyond| self.direction_to(outlet, beyond));
        nodes[outlet].is_lake |= is_closed;
        nodes[outlet].is_lake_outlet = true;
        unrouted[outlet] = false;
        let mut frontier = VecDeque::from([outlet]);
        while let Some(cell) = frontier.pop_front() {
            // In a lake without an outlet, the spill point is where the flood gave up: do not cross it.
            for (direction, neighbour) in
                self.neighbours(cell).filter(|_| cell != lake.spill || cell == outlet)
            {
                if std::mem::take(&mut unrouted[neighbour]) {
                    nodes[neighbour].direction = Some(direction ^ 1);
                    frontier.push_back(neighbour);
                }
            }
        }
    }
}
