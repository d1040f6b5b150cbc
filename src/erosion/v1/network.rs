//! The drainage network: one node for each cell of tier 0, with its D8 direction and drainage area.
//!
//! The area comes from flow accumulation with a bounded reach: it counts the nodes whose water arrives
//! within [`ACCUMULATION_STEPS`] steps. So any two tiles agree on it exactly.

use super::{
    parameters::{ACCUMULATION_STEPS, Parameters},
    stencil::D8,
};
use crate::erosion::{cache::Cached, window::Window};

/// The side of a tile of nodes.
pub(super) const NETWORK_TILE_NODES: i64 = 64;
/// How far from a site a node can shape the ground there.
pub(super) const INFLUENCE_NODES: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// The level of water here before it is sunk into the ground: the ground's height, or its lake's.
    pub(super) level_m: f32,
    /// The drainage area, in nodes.
    pub(super) area: f32,
    /// The flow direction, as an index into [`D8`]. None in a pit.
    pub(super) direction: Option<u8>,
    pub(super) is_lake: bool,
    /// Whether all of a lake's water passes here: its spill point, or its pit if it has no outlet.
    pub(super) is_lake_outlet: bool,
}

impl Cached for Vec<Node> {
    fn bytes(&self) -> usize {
        size_of_val(self.as_slice())
    }
}

/// The nodes of a window, by rows.
pub(super) struct Nodes {
    pub(super) window: Window,
    pub(super) nodes: Vec<Node>,
}

impl Nodes {
    pub(super) fn at(&self, place: [i64; 2]) -> Node {
        self.nodes[self.window.index(place)]
    }

    pub(super) fn downstream(&self, place: [i64; 2]) -> Option<[i64; 2]> {
        self.at(place).direction.map(|direction| step(place, direction))
    }

    /// The node's donors: the neighbours that drain into it.
    pub(super) fn upstream(&self, place: [i64; 2]) -> impl Iterator<Item = [i64; 2]> {
        // Opposite directions differ in their last bit.
        (0..8)
            .filter(move |&direction| self.at(step(place, direction)).direction == Some(direction ^ 1))
            .map(move |direction| step(place, direction))
    }
}

fn step([i, j]: [i64; 2], direction: u8) -> [i64; 2] {
    let [east, south] = D8[usize::from(direction)];
    [i + east, j + south]
}

/// The nodes of `core` with their areas. `routed` reaches [`ACCUMULATION_STEPS`] beyond it on every side.
pub(super) fn accumulate_areas(parameters: &Parameters, routed: &Nodes, core: Window) -> Vec<Node> {
    let window = routed.window;
    let is_inside = |place: &[i64; 2]| (0..2).all(|axis| window.span(axis).contains(&place[axis]));
    let next_of =
        |place: [i64; 2]| routed.downstream(place).filter(is_inside).map(|next| window.index(next) as u32);
    let next: Vec<Option<u32>> = window.cells().map(next_of).collect();
    let mut area = vec![0.0; window.len()];
    for (source, node) in routed.nodes.iter().enumerate().filter(|(_, node)| node.level_m > parameters.sea_m)
    {
        // Every lake feeds a river, however little land it drains.
        let rain = if node.is_lake_outlet {
            parameters.river_threshold().min(ACCUMULATION_STEPS as f32).ceil()
        } else {
            1.0
        };
        let course = std::iter::successors(Some(source as u32), |&cell| next[cell as usize]);
        course.take(ACCUMULATION_STEPS + 1).for_each(|cell| area[cell as usize] += rain);
    }
    core.cells().map(|place| Node { area: area[window.index(place)], ..routed.at(place) }).collect()
}
