//! Which tiles each stage needs, and fetching them through the cache.
//!
//! A tile of one tier needs the tier above and the network, which needs the routing, which needs tier 0.
//! All of that recursion is in this file: the processes themselves only transform what they are given.

use super::{
    field::{BLEND_CELLS, Field, HEIGHT, blend_weights},
    flood_plains::lay_flood_plains,
    lakes::LakeMap,
    layout::{Sites, Stage, TILE_CELLS},
    network::{INFLUENCE_NODES, NETWORK_TILE_NODES, Node, Nodes, accumulate_areas},
    parameters::{ACCUMULATION_STEPS, Parameters},
    routing::{ROUTING_MARGIN_NODES, route},
    tile::Tile,
    upsample::{parent_window, upsample},
};
use crate::erosion::{
    cache::TileCache,
    cancel::{Cancel, Cancelled},
    window::Window,
};

pub(super) struct Pyramid<'a> {
    pub(super) parameters: &'a Parameters,
    pub(super) cache: &'a TileCache<Stage>,
}

impl Pyramid<'_> {
    /// One tier over a window, blended from the tiles that overlap it.
    pub(super) fn field(&self, tier: u32, window: Window, cancel: &Cancel) -> Result<Field, Cancelled> {
        let squares = window.padded(BLEND_CELLS).squares(TILE_CELLS);
        let keys = self.parameters.layout.keys(Stage::Tier(tier), &squares, TILE_CELLS);
        let (mut field, weights) = (Field::zeros(window), blend_weights());
        let make = |square: [i64; 2]| self.make_tile(tier, square, cancel);
        self.cache
            .visit(&keys, cancel, make, |index, tile| field.add_tile(tile, squares[index], &weights))?;
        Ok(field)
    }

    /// Every node that can shape the ground at `sites`, and their neighbours two deep.
    pub(super) fn nodes_around(&self, sites: &Sites, cancel: &Cancel) -> Result<Nodes, Cancelled> {
        self.nodes(sites.window().padded(INFLUENCE_NODES + 2), cancel)
    }

    /// The drainage network over a window of tier 0.
    pub(super) fn nodes(&self, window: Window, cancel: &Cancel) -> Result<Nodes, Cancelled> {
        self.gather_nodes(Stage::Network, window, cancel, |square| self.make_network(square, cancel))
    }

    fn make_tile(&self, tier: u32, square: [i64; 2], cancel: &Cancel) -> Result<Field, Cancelled> {
        let parameters = self.parameters;
        let mut tile = Tile::new(parameters, tier, square);
        if tier == 0 {
            tile.ground.height = parameters.landform.heights(&tile.grid, tile.grid.cell());
        } else {
            upsample(parameters, &self.field(tier - 1, parent_window(tile.window), cancel)?, &mut tile);
            let sites = Sites::of_window(tier, tile.window);
            let nodes = self.nodes_around(&sites, cancel)?;
            let lakes = LakeMap::new(parameters, &nodes, &sites, &tile.grid);
            lakes.shape_basins(parameters, &mut tile.ground.height);
            lay_flood_plains(parameters, &nodes, &sites, &lakes, &mut tile.ground, &mut tile.wetness);
        }
        Ok(tile.erode(parameters))
    }

    fn make_network(&self, square: [i64; 2], cancel: &Cancel) -> Result<Vec<Node>, Cancelled> {
        let core = Window::square(square, NETWORK_TILE_NODES);
        let make = |square: [i64; 2]| self.make_routing(square, cancel);
        let routed = self.gather_nodes(Stage::Routing, core.padded(ACCUMULATION_STEPS), cancel, make)?;
        Ok(accumulate_areas(self.parameters, &routed, core))
    }

    fn make_routing(&self, square: [i64; 2], cancel: &Cancel) -> Result<Vec<Node>, Cancelled> {
        let core = Window::square(square, NETWORK_TILE_NODES);
        let field = self.field(0, core.padded(ROUTING_MARGIN_NODES), cancel)?;
        Ok(route(self.parameters, &field.layers[HEIGHT], core))
    }

    /// Copies a window of nodes out of a stage's tiles, which do not overlap.
    fn gather_nodes(
        &self,
        stage: Stage,
        window: Window,
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<Vec<Node>, Cancelled>,
    ) -> Result<Nodes, Cancelled> {
        let mut nodes = vec![Node::default(); window.len()];
        let squares = window.squares(NETWORK_TILE_NODES);
        let keys = self.parameters.layout.keys(stage, &squares, NETWORK_TILE_NODES);
        self.cache.visit(&keys, cancel, make, |index, tile| {
            let placed = Window::square(squares[index], NETWORK_TILE_NODES);
            let shared = placed.intersection(window);
            for start in shared.span(1).map(|j| [shared.corner[0], j]) {
                nodes[window.index(start)..][..shared.size[0]]
                    .copy_from_slice(&tile[placed.index(start)..][..shared.size[0]]);
            }
        })?;
        Ok(Nodes { window, nodes })
    }
}
