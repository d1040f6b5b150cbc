//! The two searches: for the nearest places of one kind, and for the most striking of any.

use glam::DVec2;

use super::{
    kind::{Place, PlaceKind},
    locate::{Locator, Spot},
    promise::{Block, Survey},
    viewpoint::{bearing, view_of},
};
use crate::{
    erosion::{Cancel, Cancelled},
    noise::{derive_seed, hash_cell, unit_interval},
    terrain::stages::Terrain,
    world::MAX_COORDINATE_M,
};

/// The reach of the two searches, in blocks. A block is one `noise.scale` across.
const REACH_BLOCKS: i64 = 40;
const STRIKING_REACH_BLOCKS: i64 = 8;
/// A search ends after it has mapped this many blocks in a row in vain. One for a cave ends sooner.
const MAX_MISSES: usize = 400;
const MAX_CAVE_MISSES: usize = 6;
/// The search for a striking place maps at most this many blocks for each kind.
const MAX_STRIKING_TRIES: usize = 5;
/// It passes over a place whose front is turned farther from the sun than this.
const MIN_SUN_COSINE: f64 = 0.1;
/// Places of one kind that lie within this many blocks of each other are one.
const SAME_PLACE_BLOCKS: f64 = 0.4;
/// Chance takes up to this share from the promise of a whole kind, and of one block.
const KIND_CHANCE: f32 = 0.45;
const BLOCK_CHANCE: f32 = 0.15;

impl Terrain {
    /// Up to `count` places of one kind, nearest to `near` first. That is `[x, z]` in metres.
    ///
    /// The search reaches 40 times `noise.scale`, and a square of that scale has at most one place of a kind.
    /// It can take seconds, so keep it off a game's main thread.
    ///
    /// ```
    /// use farhills::{Cancel, Terrain, World, terrain::PlaceKind};
    ///
    /// let terrain = Terrain::new(World::default_preset())?;
    /// let peaks = terrain.find_places(PlaceKind::Peak, [0.0, 0.0], 1, &Cancel::new())?;
    /// assert!(f64::from(peaks[0].height_m) > terrain.world().sea_level_m());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_places(
        &self,
        kind: PlaceKind,
        near: [f64; 2],
        count: usize,
        cancel: &Cancel,
    ) -> Result<Vec<Place>, Cancelled> {
        if count == 0 || !kind.can_be_in(self.world()) {
            return Ok(Vec::new());
        }
        let (near, mut survey, mut spots, mut misses) =
            (within_world(near), Survey::new(self), Vec::<Spot>::new(), 0);
        let max_misses = if kind == PlaceKind::Cave { MAX_CAVE_MISSES } else { MAX_MISSES };
        for (block, least_m) in survey.blocks_near(near, REACH_BLOCKS) {
            if misses == max_misses
                || spots.get(count - 1).is_some_and(|last| last.place.distance(near) <= least_m)
            {
                break;
            }
            if survey.promise(kind, block, cancel)?.is_some() {
                let spot = self.locate(&survey, kind, block, cancel)?;
                misses = if spot.is_some() { 0 } else { misses + 1 };
                let is_new = |spot: &Spot| {
                    spots
                        .iter()
                        .all(|other| other.place.distance(spot.place) > SAME_PLACE_BLOCKS * survey.block_m)
                };
                spots.extend(spot.filter(is_new));
                spots.sort_by(|a, b| a.place.distance(near).total_cmp(&b.place.distance(near)));
            }
        }
        spots
            .iter()
            .take(count)
            .map(|spot| self.place(kind, spot, self.world().sky.sun_direction, cancel))
            .collect()
    }

    /// One of the most striking places within 8 times `noise.scale` of `near`, which is `[x, z]` in metres.
    ///
    /// `draw` picks among them: the same number gives the same place. No place of `visited` is given again, and
    /// the kinds of the last few are avoided. None if the land there has no places.
    pub fn striking_place(
        &self,
        near: [f64; 2],
        draw: u64,
        visited: &[Place],
        cancel: &Cancel,
    ) -> Result<Option<Place>, Cancelled> {
        self.striking_place_under(self.world().sky.sun_direction, near, draw, visited, cancel)
    }

    /// The same, with a view that suits a sun on this bearing.
    pub(in crate::terrain) fn striking_place_under(
        &self,
        sun_degrees: f64,
        near: [f64; 2],
        draw: u64,
        visited: &[Place],
        cancel: &Cancel,
    ) -> Result<Option<Place>, Cancelled> {
        let (mut survey, mut leads) = (Survey::new(self), Vec::new());
        let blocks = survey.blocks_near(within_world(near), STRIKING_REACH_BLOCKS);
        for &kind in
            PlaceKind::ALL.iter().filter(|&&kind| kind != PlaceKind::Cave && kind.can_be_in(self.world()))
        {
            let seed = derive_seed(derive_seed(self.world().seed.bits(), draw), kind as u64);
            let since_visit = visited.iter().rev().position(|place| place.kind == kind);
            let novelty = since_visit
                .map_or(1.0, |places| ((1 + places) as f32 / PlaceKind::ALL.len() as f32).min(1.0));
            let luck = |share: f32, bits: u64| 1.0 - share * unit_interval(bits) as f32;
            for &(block, _) in &blocks {
                let weight = novelty
                    * luck(KIND_CHANCE, seed)
                    * luck(BLOCK_CHANCE, hash_cell(seed, block[0], block[1]));
                leads.extend(
                    survey.promise(kind, block, cancel)?.map(|promise| (promise * weight, kind, block)),
                );
            }
        }
        leads.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut tries = [0; PlaceKind::ALL.len()];
        for (_, kind, block) in leads {
            tries[kind as usize] += 1;
            if tries[kind as usize] > MAX_STRIKING_TRIES {
                continue;
            }
            let is_new = |spot: &Spot| visited.iter().all(|place| DVec2::new(place.x, place.z) != spot.place);
            let is_lit = |spot: &Spot| {
                kind == PlaceKind::Canyon
                    || spot.front.is_none_or(|front| front.dot(bearing(sun_degrees)) > MIN_SUN_COSINE)
            };
            if let Some(spot) = self.locate(&survey, kind, block, cancel)?.filter(is_new).filter(is_lit) {
                return self.place(kind, &spot, sun_degrees, cancel).map(Some);
            }
        }
        Ok(None)
    }

    fn locate(
        &self,
        survey: &Survey,
        kind: PlaceKind,
        block: Block,
        cancel: &Cancel,
    ) -> Result<Option<Spot>, Cancelled> {
        let spot = Locator { terrain: self, centre: survey.centre(block), block_m: survey.block_m, cancel }
            .locate(kind)?;
        Ok(spot.filter(|spot| spot.place.abs().max_element() <= MAX_COORDINATE_M))
    }

    fn place(
        &self,
        kind: PlaceKind,
        spot: &Spot,
        sun_degrees: f64,
        cancel: &Cancel,
    ) -> Result<Place, Cancelled> {
        let view = view_of(self, kind, spot, sun_degrees, cancel)?;
        Ok(Place { kind, x: spot.place.x, z: spot.place.y, height_m: spot.height_m, view })
    }
}

/// NaN counts as zero.
fn within_world(place: [f64; 2]) -> DVec2 {
    DVec2::from(
        place.map(
            |metres| if metres.is_nan() { 0.0 } else { metres.clamp(-MAX_COORDINATE_M, MAX_COORDINATE_M) },
        ),
    )
}
