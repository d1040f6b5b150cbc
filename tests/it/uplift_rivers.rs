//! The uplift model's streams and lakes, at seeded random seeds and places.

use farhills::{Cancel, Grid, Terrain, ecology::Biome, terrain::Relief};
use fastrand::Rng;

use crate::{land::*, rasters::*};

/// A square of samples with its water.
struct Patch {
    grid: Grid,
    side: usize,
    land: Relief,
    sea: f32,
}

impl Patch {
    fn new(terrain: &Terrain, centre: [f64; 2], cell: f64, side: usize) -> Self {
        let grid = Grid::new(centre.map(|at| at - cell * (side / 2) as f64), cell, side, side);
        let land = terrain.relief(&grid, &Cancel::new()).unwrap();
        Self { grid, side, land, sea: terrain.world().sea_level_m() as f32 }
    }

    fn place(&self, i: usize) -> [f64; 2] {
        [self.grid.x(i % self.side), self.grid.z(i / self.side)]
    }

    fn is_fresh(&self, i: usize) -> bool {
        self.land.water_depth(i) > 0.0 && self.land.height[i] > self.sea
    }

    fn fresh(&self) -> impl Iterator<Item = usize> {
        (0..self.grid.len()).filter(|&i| self.is_fresh(i))
    }

    /// The sample that is some columns and rows from another, if there is one.
    fn beside(&self, i: usize, [east, south]: [isize; 2]) -> Option<usize> {
        let step = |at: usize, by: isize| at.checked_add_signed(by).filter(|&at| at < self.side);
        Some(step(i / self.side, south)? * self.side + step(i % self.side, east)?)
    }
}

/// A random seed, and a place on it that is far from any sea, and has at least this much relief in 8 km.
/// It is rainy enough for streams, and too warm for ice to hide them.
fn inland(rng: &mut Rng, changes: &str, least_relief_m: f32) -> (Terrain, [f64; 2]) {
    let terrain = terrain("default", &format!("seed={} {changes}", rng.u32(..1_000_000)));
    let (coast_m, mut region) = (0.2 * terrain.world().shape.height as f32, [0.0; 2]);
    for attempt in 0.. {
        if attempt % 40 == 0 {
            region = [(); 2].map(|()| f64::from(rng.i32(-999..999)) * 1.0e6);
        }
        let place = region.map(|at| at + f64::from(rng.i32(-250_000..250_000)));
        let heights = Patch::new(&terrain, place, 1000.0, 9).land.height;
        let low = heights.iter().copied().fold(f32::MAX, f32::min);
        let climate = surface(&terrain, &Grid::new(place, 2000.0, 1, 1).padded(5));
        let has_streams =
            climate.moisture.iter().all(|&moisture| moisture > 0.45) && !climate.biome.contains(&Biome::Snow);
        if has_streams && low > coast_m + 10.0 && heights.iter().any(|&height| height > low + least_relief_m)
        {
            return (terrain, place);
        }
    }
    unreachable!()
}

#[test]
fn every_spring_runs_downhill_and_grows_all_the_way_to_the_ocean() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5 {
        // With the sea this low, only the ocean's floor is under it.
        let (terrain, centre) = inland(&mut rng, "water.level=0.03", 0.0);
        let first = Patch::new(&terrain, centre, 4.0, 600);
        let spring = first.fresh().min_by_key(|&i| first.land.flow[i].to_bits()).unwrap();
        let (mut place, mut level) = (first.place(spring), first.land.water_level[spring]);
        let (mut area, mut cell, mut side) = (first.land.flow[spring], 4.0, 128);
        while level > first.sea {
            let patch = Patch::new(&terrain, place, cell, side);
            let (land, name) = (&patch.land, format!("seed {:?} at {place:?}", terrain.world().seed));
            let near = neighbours(side / 2 * (side + 1), side).flat_map(|i| neighbours(i, side));
            let start = near.filter(|&i| land.water_depth(i) > 0.0).max_by_key(|&i| land.flow[i].to_bits());
            let body = take_body(&mut wet(land), start.expect(&name), side);
            let exits = body.iter().filter(|&&i| is_on_rim(i, side) || land.height[i] < patch.sea);
            let exit = exits.min_by_key(|&&i| (land.water_level[i].to_bits(), !land.flow[i].to_bits()));
            let exit = *exit.expect(&name);
            if land.water_level[exit] >= level {
                // It is in a lake, whose outlet lies farther off.
                side *= 2;
                assert!(side <= 2048, "{name}");
                continue;
            }
            (place, level, side) = (patch.place(exit), land.water_level[exit], 128);
            let passing = neighbours(exit, patch.side).map(|i| land.flow[i]).fold(0.0, f32::max);
            // Away from its current, a lake has only the area of its own bed.
            let is_lake = body.iter().filter(|&&i| land.water_level[i] == level).count() > 20;
            assert!(is_lake || level <= patch.sea || passing >= 0.9 * area, "{name}: {passing} after {area}");
            area = area.max(passing);
            cell = f64::from(4.0 * (area / 1.0e6).powf(0.4)).floor().clamp(4.0, 128.0);
        }
        assert!(area > 1.0e7);
    }
}

#[test]
fn sections_across_streams_rise_on_both_sides() {
    const WAYS: [[isize; 2]; 8] = [[2, 0], [2, 1], [2, 2], [1, 2], [0, 2], [-1, 2], [-2, 2], [-2, 1]];
    let (mut rng, [mut sections, mut in_valleys, mut perched]) = (Rng::with_seed(2), [0; 3]);
    for least_relief_m in [0.0, 0.0, 300.0, 300.0, 900.0, 900.0] {
        let (terrain, centre) = inland(&mut rng, "", least_relief_m);
        let patch = Patch::new(&terrain, centre, 8.0, 640);
        for i in patch.fresh().step_by(3) {
            let level = patch.land.water_level[i];
            // The lowest of the first three dry samples along a line, and the steps to the first.
            let bank = |[east, south]: [isize; 2]| {
                let line =
                    (1..40).map_while(|step| Some((step, patch.beside(i, [east * step, south * step])?)));
                let dry: Vec<_> = line.filter(|&(_, i)| patch.land.water_depth(i) == 0.0).take(3).collect();
                let lowest = dry.iter().map(|&(_, i)| patch.land.height[i]).fold(f32::MAX, f32::min);
                dry.get(2).map(|last| (last.0, lowest))
            };
            let across = WAYS.iter().filter_map(|&way| Some([bank(way)?, bank(way.map(|step| -step))?]));
            let lower_bank = across.map(|[a, b]| a.1.min(b.1) - level).reduce(f32::max);
            if let Some(over_water_m) = lower_bank {
                sections += 1;
                in_valleys += usize::from(over_water_m > 0.0);
                perched += usize::from(over_water_m < -10.0);
            }
        }
    }
    assert!(sections > 3000 && in_valleys * 100 > sections * 97, "{in_valleys} of {sections}");
    assert!(perched * 200 < sections, "{perched} of {sections}");
}

#[test]
fn the_land_drains_and_streams_carry_the_area_that_drains_to_them() {
    const SIDE: usize = 700;
    let (mut rng, mut ratios) = (Rng::with_seed(3), Vec::new());
    for least_relief_m in [0.0, 400.0, 900.0] {
        let (terrain, centre) = inland(&mut rng, "", least_relief_m);
        let patch = Patch::new(&terrain, centre, 32.0, SIDE);
        assert!(ponded(&patch.land, SIDE, patch.sea) < 0.01);
        let mut links = Vec::new();
        flood(&patch.land, SIDE, patch.sea, |i, receiver, _| links.push((i, receiver)));
        let mut area = vec![32.0 * 32.0_f32; SIDE * SIDE];
        // A catchment that touches the rim may go on beyond it.
        let mut is_cut: Vec<bool> =
            (0..SIDE * SIDE).map(|i| neighbours(i, SIDE).any(|i| is_on_rim(i, SIDE))).collect();
        for (i, receiver) in links.into_iter().rev() {
            area[receiver] += area[i];
            is_cut[receiver] |= is_cut[i];
        }
        let stated = |i: usize| neighbours(i, SIDE).map(|i| patch.land.flow[i]).fold(0.0, f32::max);
        ratios
            .extend((0..SIDE * SIDE).filter(|&i| !is_cut[i] && area[i] > 5.0e6).map(|i| stated(i) / area[i]));
    }
    ratios.sort_by(f32::total_cmp);
    let [low, median, high] = [1, 2, 3].map(|quarter| ratios[ratios.len() * quarter / 4]);
    assert!(
        ratios.len() > 1000 && low > 0.5 && (0.75..1.33).contains(&median) && high < 2.0,
        "{low} {median} {high}"
    );
}

#[test]
fn lakes_are_level_and_each_has_an_outlet() {
    const SIDE: usize = 1200;
    let (mut rng, mut lakes) = (Rng::with_seed(4), 0);
    while lakes < 6 {
        let (terrain, centre) = inland(&mut rng, "erosion.lakes=1", 200.0);
        let map = Patch::new(&terrain, centre, 64.0, 300);
        let found = bodies(
            (0..map.grid.len()).map(|i| map.is_fresh(i) && map.land.water_depth(i) > 6.0).collect(),
            300,
        );
        for lake in found.iter().filter(|lake| (12..150).contains(&lake.len())).take(2) {
            let level = map.land.water_level[lake[0]];
            assert!(lake.iter().all(|&i| map.land.water_level[i] == level));
            let patch = Patch::new(&terrain, map.place(lake[lake.len() / 2]), 4.0, SIDE);
            let body = take_body(&mut wet(&patch.land), SIDE / 2 * (SIDE + 1), SIDE);
            let is_exit = |&i: &usize| is_on_rim(i, SIDE) || patch.land.height[i] < patch.sea;
            assert!(body.iter().filter(|&&i| patch.land.water_level[i] == level).count() > 2000);
            assert!(
                body.iter().any(|i| is_exit(i) && patch.land.water_level[*i] <= level),
                "{:?}",
                patch.grid
            );
            lakes += 1;
        }
    }
}

#[test]
fn a_river_stays_in_place_as_detail_grows() {
    let (mut rng, [mut rivers, mut kept]) = (Rng::with_seed(5), [0; 2]);
    while rivers < 300 {
        let (terrain, centre) = inland(&mut rng, "erosion.lakes=0", 0.0);
        let [coarse, fine] =
            [(32.0, 192), (8.0, 768)].map(|(cell, side)| Patch::new(&terrain, centre, cell, side));
        for i in coarse.fresh().filter(|&i| !is_on_rim(i, 192)) {
            let mut near = (-6..=6).flat_map(|south| (-6..=6).map(move |east| [east, south]));
            let same = i / 192 * 4 * 768 + i % 192 * 4;
            rivers += 1;
            kept += usize::from(near.any(|step| fine.beside(same, step).is_some_and(|i| fine.is_fresh(i))));
        }
    }
    assert!(kept * 100 >= rivers * 98, "{kept} of {rivers}");
}

#[test]
fn each_control_of_the_water_does_what_it_says() {
    let fresh = |changes: &str, cell: f64| {
        let (terrain, centre) = inland(&mut Rng::with_seed(6), changes, 200.0);
        Patch::new(&terrain, centre, cell, 500).fresh().count()
    };
    let rivers = |changes: &str| fresh(&format!("erosion.lakes=0 {changes}"), 8.0);
    let [none, few, many] = ["0", "0.4", "1"].map(|amount| rivers(&format!("erosion.rivers={amount}")));
    assert!(none == 0 && few < many && rivers("erosion.river_width=4") > rivers("") * 3 / 2);
    assert!(
        fresh("erosion.rivers=0 erosion.lakes=1", 256.0)
            > 5 * fresh("erosion.rivers=0 erosion.lakes=0.1", 256.0)
    );
    assert_eq!(rivers("erosion.strength=0.1"), 0);
}
