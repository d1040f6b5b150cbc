//! Locates the best place of a kind in one block. Lengths are those of the usual scale and height.

use glam::DVec2;

use super::{
    kind::PlaceKind,
    map::{Map, Proportions, best},
    promise::MIN_MOUTH_AREA_M2,
};
use crate::{
    ecology::Biome,
    erosion::{Cancel, Cancelled, Landmark, Overlay},
    noise::Grid,
    terrain::stages::Terrain,
    world::View,
};

/// A block is mapped with this many samples from its centre to its edge, and this many more.
const BLOCK_RADIUS: usize = 16;
const MARGIN: usize = 8;
/// A closer map has this many samples on every side of its centre, and a cell this many times finer.
const CLOSER_RADIUS: usize = 20;
const CLOSER: f64 = 8.0;

/// A peak is the highest ground on its map's margin, and stands this far over the lowest.
const MIN_PEAK_M: f32 = 850.0;
/// A lake covers this many samples of a block's map, and a glacier this many around one sample.
const MIN_LAKE_SAMPLES: usize = 3;
const MIN_GLACIER_SAMPLES: usize = 5;
/// This many of the 81 samples around a river's mouth are sea.
const MIN_MOUTH_SEA_SAMPLES: usize = 14;
/// A canyon has walls of this height on both sides, within this many samples.
const MIN_CANYON_M: f32 = 300.0;
const CANYON_SAMPLES: usize = 5;
/// A sea cliff rises this far within two samples of a map that is closer by this much.
const MIN_CLIFF_M: f32 = 45.0;
const CLIFF_CLOSER: f64 = 16.0;
/// A waterfall drops at least this far.
const MIN_DROP_M: f32 = 30.0;

/// A place before its view is chosen.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) place: DVec2,
    pub(super) height_m: f32,
    /// What a view should frame: how wide it is, and how far its middle lies above the place.
    pub(super) width_m: f64,
    pub(super) middle_m: f32,
    /// The unit vector toward where it is best seen from.
    pub(super) front: Option<DVec2>,
    /// A cave comes with its own.
    pub(super) view: Option<View>,
}

pub(super) struct Locator<'a> {
    pub(super) terrain: &'a Terrain,
    /// The block's centre and its side, in metres.
    pub(super) centre: DVec2,
    pub(super) block_m: f64,
    pub(super) cancel: &'a Cancel,
}

type Found = Result<Option<Spot>, Cancelled>;

impl Spot {
    fn on(map: &Map, sample: usize, width_m: f64) -> Self {
        Self {
            place: map.place(sample),
            height_m: map.top_m(sample),
            width_m,
            middle_m: 0.0,
            front: None,
            view: None,
        }
    }
}

impl Locator<'_> {
    pub(super) fn locate(&self, kind: PlaceKind) -> Found {
        let map =
            || Map::around(self.terrain, self.centre, self.cell_m(), BLOCK_RADIUS + MARGIN, self.cancel);
        match kind {
            PlaceKind::Peak => self.peak(&map()?),
            PlaceKind::Waterfall => self.waterfall(),
            PlaceKind::Lake => self.lake(&map()?),
            PlaceKind::RiverMouth => self.river_mouth(&map()?),
            PlaceKind::Canyon => self.canyon(&map()?),
            PlaceKind::Glacier => self.glacier(&map()?),
            PlaceKind::Dunes => self.dunes(&map()?),
            PlaceKind::Volcano => self.volcano(),
            PlaceKind::SeaCliff => self.sea_cliff(&map()?),
            PlaceKind::Cave => self.cave(&map()?),
        }
    }

    fn cell_m(&self) -> f64 {
        0.5 * self.block_m / BLOCK_RADIUS as f64
    }

    fn up(&self) -> f32 {
        Proportions::of(self.terrain.world()).up
    }

    fn closer(&self, map: &Map, sample: usize, times: f64) -> Result<Map, Cancelled> {
        Map::around(self.terrain, map.place(sample), map.grid.cell() / times, CLOSER_RADIUS, self.cancel)
    }

    /// The width that a view needs to hold something this tall.
    fn framing_m(&self, rise_m: f32, samples: f64) -> f64 {
        (2.2 * f64::from(rise_m)).max(samples * self.cell_m())
    }

    fn peak(&self, map: &Map) -> Found {
        let Some((summit, top_m)) = best(map.inner(MARGIN), |&i| Some(map.top_m(i))) else { return Ok(None) };
        let [low_m, high_m] = map.range_m(map.near(summit, MARGIN));
        let is_crater_rim = map.surface.relief.overlays.at(Overlay::Basalt, summit) > 0.5;
        if is_crater_rim || high_m > top_m || top_m - low_m < MIN_PEAK_M * self.up() {
            return Ok(None);
        }
        let close = self.closer(map, summit, CLOSER)?;
        let spot = |(summit, _): (usize, f32)| Spot {
            middle_m: 0.25 * (low_m - top_m),
            ..Spot::on(&close, summit, 1.6 * self.framing_m(top_m - low_m, 6.0))
        };
        Ok(best(close.inner(0), |&i| Some(close.top_m(i))).map(spot))
    }

    fn lake(&self, map: &Map) -> Found {
        let level = &map.surface.relief.water_level;
        let is_same = |a: usize, b: usize| map.is_fresh_water(b) && level[a] == level[b];
        let size = |i: usize, radius: usize| map.near(i, radius).filter(|&other| is_same(i, other)).count();
        let score = |&i: &usize| {
            (map.is_fresh_water(i) && size(i, MARGIN) >= MIN_LAKE_SAMPLES)
                .then(|| (size(i, MARGIN) + size(i, 1)) as f32)
        };
        let Some((middle, _)) = best(map.inner(MARGIN), score) else { return Ok(None) };
        let close = self.closer(map, middle, CLOSER)?;
        let depth = |&i: &usize| {
            (close.surface.relief.water_level[i] == level[middle] && close.is_fresh_water(i))
                .then(|| close.surface.relief.water_depth(i))
        };
        let width_m = (2.0 + 1.2 * (size(middle, MARGIN) as f64).sqrt()) * self.cell_m();
        Ok(best(close.inner(0), depth).map(|(deepest, _)| Spot::on(&close, deepest, width_m)))
    }

    fn river_mouth(&self, map: &Map) -> Found {
        let across = Proportions::of(self.terrain.world()).across;
        let flow_at_sea = |map: &Map, i: usize| {
            let flow = map.surface.relief.flow[i];
            (f64::from(flow) > MIN_MOUTH_AREA_M2 * across * across
                && !map.is_sea(i)
                && map.near(i, 1).any(|i| map.is_sea(i)))
            .then_some(flow)
        };
        let is_open = |i: usize| map.near(i, 4).filter(|&i| map.is_sea(i)).count() >= MIN_MOUTH_SEA_SAMPLES;
        let Some((mouth, _)) = best(map.inner(MARGIN), |&i| flow_at_sea(map, i).filter(|_| is_open(i)))
        else {
            return Ok(None);
        };
        let close = Map::around(
            self.terrain,
            map.place(mouth),
            self.cell_m() / CLOSER,
            3 * CLOSER_RADIUS,
            self.cancel,
        )?;
        let front = map.toward(mouth, MARGIN, |i| f32::from(map.is_sea(i)));
        // A river that is too narrow for this map still moistens its banks.
        let is_river = |i: usize| close.is_fresh_water(i) || close.surface.relief.wetness[i] > 0.9;
        let wet = best(close.inner(1), |&i| flow_at_sea(&close, i).filter(|_| is_river(i)));
        Ok(wet.map(|(mouth, _)| Spot { front, ..Spot::on(&close, mouth, 7.0 * self.cell_m()) }))
    }

    fn canyon(&self, map: &Map) -> Found {
        let side = map.grid.width();
        // The lower of the two walls across each way, with the way along them.
        let walls = |i: usize| {
            let ways =
                [(1, DVec2::Y), (side, DVec2::X), (side + 1, DVec2::new(1.0, -1.0)), (side - 1, DVec2::ONE)];
            best(ways, |&(step, _)| {
                let rim =
                    |at: &dyn Fn(usize) -> usize| map.range_m((1..=CANYON_SAMPLES).map(|k| at(k * step)))[1];
                Some(rim(&|by| i + by).min(rim(&|by| i - by)) - map.top_m(i))
            })
        };
        let relief = &map.surface.relief;
        let score = |&i: &usize| {
            let depth_m =
                walls(i).filter(|_| relief.overlays.at(Overlay::Sandstone, i) > 0.9 && !map.is_sea(i))?.1;
            (depth_m > MIN_CANYON_M * self.up()).then(|| depth_m * relief.flow[i].sqrt().sqrt().sqrt())
        };
        let Some((floor, ((_, along), depth_m))) =
            best(map.inner(MARGIN), score).and_then(|(i, _)| Some((i, walls(i)?)))
        else {
            return Ok(None);
        };
        let close = self.closer(map, floor, CLOSER)?;
        let spot = |(floor, _): (usize, f32)| Spot {
            middle_m: 0.5 * depth_m,
            front: along.try_normalize(),
            ..Spot::on(&close, floor, 2.0 * self.framing_m(depth_m, 4.0))
        };
        Ok(best(close.inner(CLOSER_RADIUS / 2), |&i| Some(-close.top_m(i))).map(spot))
    }

    fn glacier(&self, map: &Map) -> Found {
        let ice = |map: &Map, i: usize, radius: usize| {
            map.near(i, radius).filter(|&i| map.surface.biome[i] == Biome::Glacier).count()
        };
        // A tongue that is bare of snow shows best.
        let score = |map: &Map, i: usize, radius: usize| {
            let count = if map.surface.biome[i] == Biome::Glacier { ice(map, i, radius) } else { 0 };
            (count >= MIN_GLACIER_SAMPLES).then(|| count as f32 * (1.5 - map.surface.cover[i].snow))
        };
        let Some((tongue, _)) = best(map.inner(MARGIN), |&i| score(map, i, 3)) else { return Ok(None) };
        let (close, front) =
            (self.closer(map, tongue, CLOSER)?, map.toward(tongue, MARGIN, |i| -map.top_m(i)));
        let spot = |(middle, _): (usize, f32)| Spot {
            front,
            middle_m: 200.0 * self.up(),
            ..Spot::on(&close, middle, 8.0 * self.cell_m())
        };
        Ok(best(close.inner(4), |&i| score(&close, i, 4)).map(spot))
    }

    fn dunes(&self, map: &Map) -> Found {
        let sand = |&i: &usize| {
            let count =
                || map.near(i, MARGIN).filter(|&i| map.surface.biome[i] == Biome::Dunes).count() as f32;
            map.near(i, 1).all(|i| map.surface.biome[i] == Biome::Dunes).then(count)
        };
        let Some((middle, _)) = best(map.inner(MARGIN).step_by(3), sand) else { return Ok(None) };
        let close = self.closer(map, middle, CLOSER)?;
        let thickness =
            |&i: &usize| (close.surface.biome[i] == Biome::Dunes).then(|| close.surface.relief.sediment[i]);
        Ok(best(close.inner(0), thickness).map(|(crest, _)| Spot::on(&close, crest, 2.6 * self.cell_m())))
    }

    fn sea_cliff(&self, map: &Map) -> Found {
        let sea = |map: &Map, i: usize, radius: usize| {
            map.near(i, radius).filter(|&i| map.is_sea(i)).count() as f32
        };
        let over_sea_m = |map: &Map, i: usize| map.top_m(i) - map.sea_level_m;
        let score = |&i: &usize| {
            (sea(map, i, 1) >= 3.0 && over_sea_m(map, i) > 0.5 * MIN_CLIFF_M * self.up())
                .then(|| over_sea_m(map, i) * sea(map, i, 4))
        };
        let Some((headland, _)) = best(map.inner(MARGIN), score) else { return Ok(None) };
        let close = self.closer(map, headland, CLIFF_CLOSER)?;
        let rise = |&i: &usize| {
            (over_sea_m(&close, i) > MIN_CLIFF_M * self.up() && sea(&close, i, 2) > 0.0)
                .then(|| over_sea_m(&close, i))
        };
        Ok(best(close.inner(2), rise).map(|(brink, rise_m)| Spot {
            middle_m: -0.3 * rise_m,
            front: map.toward(headland, 3, |i| f32::from(map.is_sea(i))),
            ..Spot::on(
                &close,
                brink,
                2.4 * self.framing_m(close.range_m(close.inner(0))[1] - close.sea_level_m, 1.0),
            )
        }))
    }

    fn cave(&self, map: &Map) -> Found {
        let steepness = |&i: &usize| (!map.is_sea(i)).then(|| -map.surface.normal[i][1]);
        let Some((hillside, _)) = best(map.inner(MARGIN), steepness) else { return Ok(None) };
        let from = map.place(hillside);
        Ok(self.terrain.nearest_cave_entrance(from.x, from.y, self.cancel)?.map(|entrance| {
            let [x, y, z] = entrance.mouth;
            Spot {
                place: DVec2::new(x, z),
                height_m: y as f32,
                view: Some(entrance.outside),
                ..Spot::on(map, hillside, 0.0)
            }
        }))
    }

    /// Those of the erosion model's landmarks that lie in the block.
    fn owned(&self, landmarks: Vec<Landmark>) -> impl Iterator<Item = Landmark> {
        let is_owned = |landmark: &Landmark| {
            (landmark.place / self.block_m).round() == (self.centre / self.block_m).round()
        };
        landmarks.into_iter().filter(is_owned)
    }

    fn corners(&self) -> Grid {
        Grid::new((self.centre - 0.5 * self.block_m).into(), self.block_m, 2, 2)
    }

    fn waterfall(&self) -> Found {
        let Some(erosion) = &self.terrain.0.erosion else { return Ok(None) };
        let falls = self.owned(erosion.waterfalls(&self.corners(), self.cancel)?);
        let score = |fall: &Landmark| {
            (fall.rise_m > MIN_DROP_M * self.up()).then_some(fall.rise_m * fall.width_m * fall.width_m)
        };
        let Some((fall, _)) = best(falls, score) else { return Ok(None) };
        // Ice may have covered it, or the sea.
        let close = Map::around(
            self.terrain,
            fall.place,
            f64::from(0.25 * fall.width_m),
            CLOSER_RADIUS,
            self.cancel,
        )?;
        let [low_m, high_m] = close.range_m(close.inner(0).filter(|&i| close.is_fresh_water(i)));
        Ok((high_m - low_m > 0.5 * fall.rise_m).then(|| Spot {
            place: fall.place,
            height_m: close.top_at(fall.place),
            width_m: f64::from(4.5 * fall.rise_m + 4.0 * fall.width_m),
            middle_m: 0.5 * (low_m + high_m) - close.top_at(fall.place),
            front: fall.heading.map(|heading| heading.as_dvec2()),
            view: None,
        }))
    }

    fn volcano(&self) -> Found {
        let Some(erosion) = &self.terrain.0.erosion else { return Ok(None) };
        let Some(volcano) = self.owned(erosion.volcanoes(&self.corners(), self.cancel)?).next() else {
            return Ok(None);
        };
        let crater = Map::around(self.terrain, volcano.place, self.cell_m() / CLOSER, 0, self.cancel)?;
        let width_m = f64::from(5.0 * volcano.width_m).max(f64::from(3.4 * volcano.rise_m));
        Ok(Some(Spot { middle_m: -0.2 * volcano.rise_m, ..Spot::on(&crater, 0, width_m) }))
    }
}
