//! A region's land as it was, and the streams that cross its rim.

use foldhash::HashMap;
use glam::Vec2;

use super::lattice::{Lattice, cell_at, of_nodes};
use crate::{
    erosion::{
        cancel::Cancelled,
        uplift::{
            field::Field,
            reach::{Node, Reach, signed_random},
        },
        window::Window,
    },
    noise::{hash_cell, math::min},
};

/// The most that a node lies from its cell, in cells.
const JITTER_CELLS: f32 = 0.35;
/// Ends of reaches are one node if they agree to this many parts of a cell.
const PARTS_PER_CELL: f32 = 16.0;

/// Is given lists of reaches, each with the cell that its places count from.
pub(in crate::erosion::uplift) type Visit<'a> = &'a mut dyn FnMut([i64; 2], &[Reach]);

/// A tier without the patch that is being made.
pub(in crate::erosion::uplift) trait SourceOfLand {
    /// Its rasters over a window, and its reaches in and near that.
    fn gather(&self, window: Window, visit: Visit) -> Result<Field, Cancelled>;

    /// The share of the usual water that runs off each cell.
    fn runoff(&self, window: Window) -> Result<Vec<f32>, Cancelled>;
}

/// A stream that enters the region.
pub(super) struct Inflow {
    pub(super) node: usize,
    /// Where its last reach outside ends.
    pub(super) end: Node,
    /// The node at which it used to leave.
    pub(super) exit: Option<usize>,
}

pub(super) struct Before {
    pub(super) lattice: Lattice,
    /// In model space, as all heights are.
    pub(super) cell_m: f32,
    /// In cells. Off the lattice, so that streams do not follow its eight directions.
    pub(super) places: Vec<Vec2>,
    /// A random number from -1 to 1 for each node.
    pub(super) scatter: Vec<f32>,
    /// The ground, lowered to the streams, whose valleys may be narrower than a cell.
    pub(super) thalweg_m: Vec<f32>,
    pub(super) runoff: Vec<f32>,
    /// The largest first.
    pub(super) inflows: Vec<Inflow>,
    /// Where the first reach of each stream that leaves begins.
    pub(super) outlets: Vec<(usize, Node)>,
    pub(super) seed: u64,
}

impl Before {
    /// The old land is not read in blocks that `is_replaced`.
    pub(super) fn read(
        lattice: Lattice,
        source: &impl SourceOfLand,
        is_replaced: impl Fn(Window) -> bool,
        (cell_m, seed): (f32, u64),
    ) -> Result<Self, Cancelled> {
        let (mut ground_m, mut runoff, mut reaches) = (Vec::new(), Vec::new(), Vec::new());
        for (window, nodes) in lattice.windows() {
            runoff.extend(of_nodes(nodes, &source.runoff(window)?));
            if is_replaced(window) {
                ground_m.resize(runoff.len(), 0.0);
                continue;
            }
            let field = source.gather(window, &mut |corner, list| {
                let shift = Vec2::from([0, 1].map(|axis| (corner[axis] - lattice.corner[axis]) as f32));
                for reach in list {
                    let cells = reach.ends.map(|end| cell_at(corner, end.place));
                    if cells.iter().any(|&cell| window.contains(cell)) {
                        // Each is taken once: with its lower end if that is in the region.
                        let nodes = cells.map(|cell| lattice.blocks.node(cell));
                        if nodes != [None; 2] && window.contains(cells[usize::from(nodes[1].is_some())]) {
                            reaches.push((nodes, reach.moved(1.0, shift).ends));
                        }
                    }
                }
            })?;
            ground_m.extend(of_nodes(nodes, &field.ground(cell_m)));
        }
        let random = |purpose: u64| {
            let bits = |cell: &glam::IVec2| {
                hash_cell(seed, lattice.corner[0] + i64::from(cell.x), lattice.corner[1] + i64::from(cell.y))
            };
            lattice.cells.iter().map(move |cell| signed_random(bits(cell), purpose))
        };
        let jitters = random(0).zip(random(1)).map(|(x, z)| JITTER_CELLS * Vec2::new(x, z));
        let mut before = Self {
            places: lattice.cells.iter().zip(jitters).map(|(cell, jitter)| cell.as_vec2() + jitter).collect(),
            scatter: random(2).collect(),
            thalweg_m: ground_m,
            inflows: Vec::new(),
            outlets: Vec::new(),
            lattice,
            cell_m,
            runoff,
            seed,
        };
        before.find_crossings(&reaches);
        Ok(before)
    }

    /// `reaches` have the node at each end that lies in the region.
    fn find_crossings(&mut self, reaches: &[([Option<usize>; 2], [Node; 2])]) {
        let key = |end: &Node| (end.place * PARTS_PER_CELL).round().as_ivec2();
        let by_start: HashMap<_, _> = reaches
            .iter()
            .filter(|(nodes, _)| nodes[0].is_some())
            .map(|reach| (key(&reach.1[0]), reach))
            .collect();
        for (nodes, ends) in reaches {
            for (node, end) in nodes.iter().zip(ends).filter_map(|(node, end)| Some(((*node)?, end))) {
                self.thalweg_m[node] = min(self.thalweg_m[node], end.level_m);
            }
            match *nodes {
                [Some(node), None] => self.outlets.push((node, ends[0])),
                [None, Some(node)] => {
                    let next = |end: &Node| by_start.get(&key(end));
                    let course = std::iter::successors(next(&ends[1]), |(_, ends)| next(&ends[1]));
                    let exit = course.take(reaches.len()).find(|(nodes, _)| nodes[1].is_none());
                    self.inflows.push(Inflow {
                        node,
                        end: ends[1],
                        exit: exit.and_then(|(nodes, _)| nodes[0]),
                    });
                }
                _ => {}
            }
        }
        self.inflows.sort_by(|a, b| b.end.area_km2.total_cmp(&a.end.area_km2));
        // Of two in one cell, the larger is kept.
        self.outlets.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.area_km2.total_cmp(&a.1.area_km2)));
        self.outlets.dedup_by_key(|(node, _)| *node);
    }

    pub(super) fn cell_km2(&self) -> f32 {
        self.cell_m * self.cell_m / 1.0e6
    }

    /// In cells.
    pub(super) fn distance(&self, from: usize, to: usize) -> f32 {
        self.places[from].distance(self.places[to])
    }
}
