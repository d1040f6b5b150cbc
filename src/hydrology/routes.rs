//! Which way water runs from each cell of level 0, and which cells lie under a lake.
//!
//! Every rule here looks only a fixed distance, and ties are broken by place. So any two tiles
//! agree exactly, and water never runs uphill or stops at a tile's edge.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use super::{
    Cancel, Cancelled, Hydrology,
    field::HEIGHT,
    layout::Window,
    network::{Node, SIDE},
    simulate::NEIGHBOURS,
};

/// How far a lake is followed from its deepest cell. One that is larger is left without an outlet.
const LAKE_REACH: usize = 18;

struct Land {
    side: usize,
    height: Vec<f32>,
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
    sill: usize,
    /// Where water goes from the sill.
    beyond: Option<usize>,
}

impl Hydrology {
    pub(super) fn make_routes(&self, square: [i64; 2], cancel: &Cancel) -> Result<Vec<Node>, Cancelled> {
        let core = Window::square(square, SIDE);
        let window = core.padded(2 * LAKE_REACH + 2);
        let height = std::mem::take(&mut self.field(0, window, cancel)?.layers[HEIGHT]);
        let rank = |(cell, height): ([i64; 2], &f32)| {
            let place = [0, 1].map(|axis| self.layout.canonical(0, axis, cell[axis]) as u64 & 0xffff);
            u64::from(height.max(0.0).to_bits()) << 32 | place[0] << 16 | place[1]
        };
        let land = Land {
            side: window.size[0],
            rank: window.cells().zip(&height).map(rank).collect(),
            height,
            sea_m: self.sea_m,
        };
        let mut nodes = vec![Node::default(); window.len()];
        let mut lakes = Vec::new();
        for cell in core.padded(LAKE_REACH + 1).cells().map(|cell| window.index(cell)) {
            nodes[cell] =
                Node { level_m: land.height[cell], toward: land.steepest_descent(cell), ..Node::default() };
            if nodes[cell].toward.is_none() && land.height[cell] > land.sea_m {
                lakes.push(land.flood(cell));
            }
        }
        // A higher lake swallows those inside it. Of two that share a sill, the deeper decides its way.
        lakes.sort_by_key(|lake| (land.rank[lake.sill], Reverse(land.rank[lake.pit])));
        for lake in &lakes {
            land.pour(lake, &mut nodes);
        }
        Ok(core.cells().map(|cell| nodes[window.index(cell)]).collect())
    }
}

impl Land {
    fn neighbours(&self, cell: usize) -> impl Iterator<Item = (u8, usize)> {
        let side = self.side as i64;
        (0..)
            .zip(NEIGHBOURS)
            .map(move |(way, [east, south])| (way, (cell as i64 + south * side + east) as usize))
    }

    fn way(&self, from: usize, to: usize) -> Option<u8> {
        self.neighbours(from).find(|&(_, neighbour)| neighbour == to).map(|(way, _)| way)
    }

    fn steepest_descent(&self, cell: usize) -> Option<u8> {
        let lower = self.neighbours(cell).filter(|&(_, neighbour)| self.rank[neighbour] < self.rank[cell]);
        let slope = |&(way, neighbour): &(u8, usize)| {
            (self.height[cell] - self.height[neighbour])
                * if way < 4 { std::f32::consts::SQRT_2 } else { 1.0 }
        };
        lower.max_by(|a, b| slope(a).total_cmp(&slope(b))).map(|(way, _)| way)
    }

    /// Raises water in a pit until it finds the sea or ground lower than the pit.
    fn flood(&self, pit: usize) -> Lake {
        const SPAN: usize = 2 * LAKE_REACH + 1;
        let local = |cell: usize| {
            [cell % self.side + LAKE_REACH - pit % self.side, cell / self.side + LAKE_REACH - pit / self.side]
        };
        let slot = |cell: usize| local(cell)[1] * SPAN + local(cell)[0];
        let mut came_from = vec![None; SPAN * SPAN];
        came_from[slot(pit)] = Some(pit);
        let mut shore = BinaryHeap::from([Reverse((self.rank[pit], pit))]);
        let (mut reached, mut sill, mut submerged, mut last) = (Vec::new(), pit, 0, pit);
        while let Some(Reverse((rank, cell))) = shore.pop() {
            if rank > self.rank[sill] {
                (sill, submerged) = (cell, reached.len());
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
        let way_back = std::iter::successors(Some(last), |&cell| came_from[slot(cell)]);
        Lake { pit, cells: reached, sill, beyond: way_back.take_while(|&cell| cell != sill).last() }
    }

    /// Levels the lake's cells and points them at its sill, or at its pit if it has no outlet.
    fn pour(&self, lake: &Lake, nodes: &mut [Node]) {
        let level_m = self.height[lake.sill];
        let mut unrouted = vec![false; nodes.len()];
        for &cell in lake.cells.iter().chain([&lake.sill]) {
            nodes[cell] = Node { level_m, is_lake: cell != lake.sill, ..Node::default() };
            unrouted[cell] = true;
        }
        let mouth = if lake.beyond.is_some() { lake.sill } else { lake.pit };
        // Beyond the sill may lie only more of the same water, too wide to be followed to its end.
        let is_closed =
            lake.beyond.is_some_and(|beyond| nodes[beyond].is_lake && nodes[beyond].level_m == level_m);
        nodes[mouth].toward = lake.beyond.filter(|_| !is_closed).and_then(|beyond| self.way(mouth, beyond));
        nodes[mouth].is_lake |= is_closed;
        nodes[mouth].is_lake_mouth = true;
        unrouted[mouth] = false;
        let mut frontier = VecDeque::from([mouth]);
        while let Some(cell) = frontier.pop_front() {
            // The sill of a lake without an outlet lies at the edge of what is known.
            for (way, neighbour) in self.neighbours(cell).filter(|_| cell != lake.sill || cell == mouth) {
                if std::mem::take(&mut unrouted[neighbour]) {
                    nodes[neighbour].toward = Some(way ^ 1);
                    frontier.push_back(neighbour);
                }
            }
        }
    }
}
