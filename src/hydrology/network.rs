//! The drainage network: one node for each cell of level 0, with the area that it drains.

use super::{
    Cancel, Cancelled, Hydrology,
    cache::{Cached, Stage},
    layout::{Sites, Window},
    simulate::NEIGHBOURS,
};

/// The side of a tile of nodes.
pub(super) const SIDE: i64 = 64;
/// Rain is counted for this many nodes downstream. Some limit is needed on an endless world.
const COUNTED_STEPS: usize = 64;
/// How far from a site a node can shape the ground there, in nodes.
pub(super) const INFLUENCE: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// The ground, or the surface of the lake over it, before rivers cut in.
    pub(super) level_m: f32,
    /// In nodes.
    pub(super) area: f32,
    /// An index into `NEIGHBOURS`.
    pub(super) toward: Option<u8>,
    pub(super) is_lake: bool,
    /// Where all of a lake's water gathers.
    pub(super) is_lake_mouth: bool,
}

impl Cached for Vec<Node> {
    fn bytes(&self) -> usize {
        size_of_val(self.as_slice())
    }
}

pub(super) struct Nodes {
    pub(super) window: Window,
    nodes: Vec<Node>,
}

impl Nodes {
    pub(super) fn at(&self, place: [i64; 2]) -> Node {
        self.nodes[self.window.index(place)]
    }

    pub(super) fn downstream(&self, place: [i64; 2]) -> Option<[i64; 2]> {
        self.at(place).toward.map(|way| step(place, way))
    }

    pub(super) fn upstream(&self, place: [i64; 2]) -> impl Iterator<Item = [i64; 2]> {
        // Opposite ways differ in their last bit.
        (0..8)
            .filter(move |&way| self.at(step(place, way)).toward == Some(way ^ 1))
            .map(move |way| step(place, way))
    }
}

fn step([i, j]: [i64; 2], way: u8) -> [i64; 2] {
    let [east, south] = NEIGHBOURS[usize::from(way)];
    [i + east, j + south]
}

impl Hydrology {
    /// The least area that makes a river, in nodes. Never above `COUNTED_STEPS`, so that a river
    /// cannot dry up because its sources are too far behind it.
    pub(super) fn river_threshold(&self) -> f32 {
        let rivers = self.settings.rivers as f32;
        if rivers > 0.0 {
            6.0 + (COUNTED_STEPS as f32 - 6.0) * (1.0 - rivers) * (1.0 - rivers)
        } else {
            f32::INFINITY
        }
    }

    /// The surface of the water at a node. Rivers and lakes lie a little below the land of level 0.
    pub(super) fn water_level(&self, node: Node) -> f32 {
        (node.level_m - 0.012 * self.steepness * self.coarse_cell() as f32).max(self.sea_m)
    }

    /// Every node that can shape the ground at `sites`, and their neighbours.
    pub(super) fn nodes_around(&self, sites: &Sites, cancel: &Cancel) -> Result<Nodes, Cancelled> {
        self.nodes(sites.window().padded(INFLUENCE + 2), cancel)
    }

    pub(super) fn nodes(&self, window: Window, cancel: &Cancel) -> Result<Nodes, Cancelled> {
        self.gather(Stage::Network, window, cancel, |square| self.make_network(square, cancel))
    }

    fn gather(
        &self,
        stage: Stage,
        window: Window,
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<Vec<Node>, Cancelled>,
    ) -> Result<Nodes, Cancelled> {
        let mut nodes = vec![Node::default(); window.len()];
        let squares = window.squares(SIDE);
        self.cache.visit(&self.layout.keys(stage, &squares, SIDE), cancel, make, |index, tile| {
            let placed = Window::square(squares[index], SIDE);
            let shared = placed.overlap(window);
            for start in shared.span(1).map(|j| [shared.corner[0], j]) {
                nodes[window.index(start)..][..shared.size[0]]
                    .copy_from_slice(&tile[placed.index(start)..][..shared.size[0]]);
            }
        })?;
        Ok(Nodes { window, nodes })
    }

    fn make_network(&self, square: [i64; 2], cancel: &Cancel) -> Result<Vec<Node>, Cancelled> {
        let core = Window::square(square, SIDE);
        let routes = self.gather(Stage::Routes, core.padded(COUNTED_STEPS), cancel, |square| {
            self.make_routes(square, cancel)
        })?;
        let window = routes.window;
        let is_inside = |place: &[i64; 2]| (0..2).all(|axis| window.span(axis).contains(&place[axis]));
        let next_of = |place: [i64; 2]| {
            routes.downstream(place).filter(is_inside).map(|next| window.index(next) as u32)
        };
        let next: Vec<Option<u32>> = window.cells().map(next_of).collect();
        let mut area = vec![0.0; window.len()];
        for (source, node) in routes.nodes.iter().enumerate().filter(|(_, node)| node.level_m > self.sea_m) {
            // Every lake feeds a river, however little land it drains.
            let rain = if node.is_lake_mouth {
                self.river_threshold().min(COUNTED_STEPS as f32).ceil()
            } else {
                1.0
            };
            let course = std::iter::successors(Some(source as u32), |&cell| next[cell as usize]);
            course.take(COUNTED_STEPS + 1).for_each(|cell| area[cell as usize] += rain);
        }
        Ok(core.cells().map(|place| Node { area: area[window.index(place)], ..routes.at(place) }).collect())
    }
}
