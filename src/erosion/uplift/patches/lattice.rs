//! The cells of a region, as a graph. They are kept in square blocks, so that a long thin region is small.

use std::collections::VecDeque;

use foldhash::HashMap;
use glam::{IVec2, Vec2};

use crate::erosion::window::Window;

pub(super) const BLOCK_CELLS: usize = 32;
/// Stands for no node.
pub(super) const NONE: u32 = u32::MAX;
const STEPS: [[i32; 2]; 8] = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1]];

pub(super) fn block_window(block: [i64; 2]) -> Window {
    Window::square(block, BLOCK_CELLS as i64)
}

/// The cell nearest to a place that counts from `corner`.
pub(super) fn cell_at(corner: [i64; 2], place: Vec2) -> [i64; 2] {
    [0, 1].map(|axis| corner[axis] + i64::from(crate::noise::math::split(place[axis] + 0.5).0))
}

/// The node in each cell of the blocks that have any.
#[derive(Debug, Default)]
pub(super) struct Blocks(HashMap<[i64; 2], Vec<u32>>);

impl Blocks {
    pub(super) fn get(&self, block: [i64; 2]) -> Option<&[u32]> {
        self.0.get(&block).map(Vec::as_slice)
    }

    pub(super) fn node(&self, cell: [i64; 2]) -> Option<usize> {
        let block = cell.map(|along| along.div_euclid(BLOCK_CELLS as i64));
        let node = self.get(block)?[block_window(block).index(cell)];
        (node != NONE).then_some(node as usize)
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len() * BLOCK_CELLS * BLOCK_CELLS * size_of::<u32>()
    }
}

pub(super) struct Lattice {
    /// The cell that places count from.
    pub(super) corner: [i64; 2],
    pub(super) blocks: Blocks,
    /// In the order of their nodes.
    order: Vec<[i64; 2]>,
    pub(super) cells: Vec<IVec2>,
    neighbours: Vec<[u32; 8]>,
    /// The steps from the rim, on which it is 0.
    pub(super) inset: Vec<u8>,
}

impl Lattice {
    /// `masks` tell which cells of each block belong to it, by rows.
    pub(super) fn new(corner: [i64; 2], masks: impl Iterator<Item = ([i64; 2], Vec<bool>)>) -> Self {
        let (mut blocks, mut order, mut cells) = (Blocks::default(), Vec::new(), Vec::new());
        for (block, mask) in masks.filter(|(_, mask)| mask.contains(&true)) {
            let number = |(cell, is_inside): ([i64; 2], bool)| {
                cells.extend(
                    is_inside.then(|| IVec2::from([0, 1].map(|axis| (cell[axis] - corner[axis]) as i32))),
                );
                if is_inside { cells.len() as u32 - 1 } else { NONE }
            };
            blocks.0.insert(block, block_window(block).cells().zip(mask).map(number).collect());
            order.push(block);
        }
        let mut neighbours = Vec::with_capacity(cells.len());
        for &block in &order {
            let (window, nodes) = (block_window(block), &blocks.0[&block]);
            for (cell, _) in window.cells().zip(nodes).filter(|(_, node)| **node != NONE) {
                neighbours.push(STEPS.map(|[i, j]| {
                    let next = [cell[0] + i64::from(i), cell[1] + i64::from(j)];
                    if window.contains(next) {
                        nodes[window.index(next)]
                    } else {
                        blocks.node(next).map_or(NONE, |node| node as u32)
                    }
                }));
            }
        }
        let mut lattice = Self { corner, blocks, order, inset: Vec::new(), cells, neighbours };
        let rim = (0..lattice.len()).filter(|&node| lattice.neighbours[node].contains(&NONE));
        lattice.inset = lattice.steps_from(rim);
        lattice
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn around(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
        self.neighbours[node].into_iter().filter(|&next| next != NONE).map(|next| next as usize)
    }

    pub(super) fn node_at(&self, place: Vec2) -> Option<usize> {
        self.blocks.node(cell_at(self.corner, place))
    }

    /// Each block's cells, and the node in each of them.
    pub(super) fn windows(&self) -> impl Iterator<Item = (Window, &[u32])> {
        self.order.iter().map(|&block| (block_window(block), self.blocks.0[&block].as_slice()))
    }

    /// A value for each node, from a raster for each block.
    pub(super) fn fill(&self, mut raster: impl FnMut(Window) -> Vec<f32>) -> Vec<f32> {
        let mut values = Vec::with_capacity(self.len());
        for (window, nodes) in self.windows() {
            values.extend(of_nodes(nodes, &raster(window)));
        }
        values
    }

    /// The steps from the nearest of some nodes, by a breadth-first search.
    fn steps_from(&self, nodes: impl Iterator<Item = usize>) -> Vec<u8> {
        let (mut steps, mut waiting) = (vec![u8::MAX; self.len()], nodes.collect::<VecDeque<_>>());
        waiting.iter().for_each(|&node| steps[node] = 0);
        while let Some(node) = waiting.pop_front() {
            for next in self.around(node) {
                if steps[next] > steps[node].saturating_add(1) {
                    steps[next] = steps[node] + 1;
                    waiting.push_back(next);
                }
            }
        }
        steps
    }

    /// The size of the gradient of some values at a node, for each cell.
    pub(super) fn gradient(&self, values: &[f32], node: usize) -> f32 {
        let at = |way: usize| values.get(self.neighbours[node][way] as usize).unwrap_or(&values[node]);
        0.5 * Vec2::new(at(1) - at(0), at(3) - at(2)).length()
    }
}

/// The values of a block's raster that lie on nodes.
pub(super) fn of_nodes<'a>(nodes: &'a [u32], raster: &'a [f32]) -> impl Iterator<Item = f32> + 'a {
    nodes.iter().zip(raster).filter(|(node, _)| **node != NONE).map(|(_, value)| *value)
}

/// Nodes by the least key.
#[derive(Default)]
pub(super) struct Queue(std::collections::BinaryHeap<std::cmp::Reverse<u64>>);

impl Queue {
    pub(super) fn push(&mut self, key: f32, node: usize) {
        // These bits sort as the number does, whatever its sign.
        let bits = if key.is_sign_negative() { !key.to_bits() } else { key.to_bits() | 1 << 31 };
        self.0.push(std::cmp::Reverse(u64::from(bits) << 32 | node as u64));
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|entry| entry.0 as u32 as usize)
    }
}
