//! What each brush does to the land, and what it leaves alone.

use farhills::{
    Cancel, Grid, Terrain, World,
    terrain::Relief,
    world::{MAX_STROKES, Stroke, Tool},
};
use fastrand::Rng;

use crate::{land::*, rasters::*, shell::Shell};

fn drawn(terrain: &Terrain, strokes: impl IntoIterator<Item = Stroke>) -> Terrain {
    let mut world = terrain.world().clone();
    world.strokes.extend(strokes);
    terrain.with_world(world).unwrap()
}

fn stroke(tool: Tool, [x, z]: [f64; 2], offsets: &[[f64; 2]], radius: f64, height: f64) -> Stroke {
    Stroke::new(tool, offsets.iter().map(|[east, south]| [x + east, z + south]).collect(), radius, height)
}

fn centred(centre: [f64; 2], cell: f64, side: usize) -> Grid {
    Grid::new(centre.map(|at| at - cell * (side / 2) as f64), cell, side, side)
}

/// The samples from `half_length` west of a place to as far east.
fn west_to_east([x, z]: [f64; 2], half_length: f64, cell: f64) -> Grid {
    Grid::new([x - half_length, z], cell, (2.0 * half_length / cell) as usize + 1, 1)
}

fn relief(terrain: &Terrain, grid: &Grid) -> Relief {
    terrain.relief(grid, &Cancel::new()).unwrap()
}

/// The first place of a seeded search whose 24 km are all between two heights over the sea.
fn place_between(terrain: &Terrain, heights_m: std::ops::Range<f32>) -> [f64; 2] {
    let (mut rng, sea) = (Rng::with_seed(1), terrain.world().sea_level_m() as f32);
    let fits = |place: &[f64; 2]| {
        heights(terrain, &centred(*place, 2000.0, 13))
            .iter()
            .all(|height| heights_m.contains(&(height - sea)))
    };
    (0..3000).map(|_| [(); 2].map(|()| f64::from(rng.i32(-250..250)) * 1024.0)).find(fits).unwrap()
}

/// Rainy hills, with no ice.
fn lowland() -> (Terrain, [f64; 2]) {
    let terrain = terrain("default", "wind.rain=0 climate.moisture=0.75 climate.moisture_variation=0");
    let place = place_between(&terrain, 60.0..600.0);
    (terrain, place)
}

fn random_stroke(rng: &mut Rng, centre: [f64; 2], spread_m: f64) -> Stroke {
    let tool = Tool::ALL[rng.usize(..Tool::ALL.len())];
    let radius = tool.usual_radius() * (0.15 + 0.45 * rng.f64());
    let mut point = centre.map(|at| at + spread_m * (2.0 * rng.f64() - 1.0));
    let step_m = (3.0 * radius).max(300.0);
    let next = |_| {
        point = point.map(|at| at + step_m * (2.0 * rng.f64() - 1.0));
        point
    };
    let points = (0..1 + tool as usize % 5).map(next).collect();
    Stroke::new(tool, points, radius, if tool == Tool::Flatten { 900.0 } else { 0.3 * radius })
}

#[test]
fn a_mountain_gains_its_height_and_gets_valleys_and_streams() {
    let (plain, place) = lowland();
    let range = drawn(&plain, [stroke(Tool::Mountain, place, &[[-6e3, 0.0], [6e3, 0.0]], 3000.0, 1200.0)]);
    let band = Grid::new([place[0] - 5000.0, place[1] - 1000.0], 50.0, 200, 41);
    let (old, new) = (heights(&plain, &band), heights(&range, &band));
    let crest =
        |column: usize| (0..41).map(|row| row * 200 + column).map(|i| new[i] - old[i]).fold(0.0, f32::max);
    let gain = mean((0..200).map(crest));
    assert!((gain / 1200.0 - 1.0).abs() < 0.2, "{gain} at {place:?}");

    let flank = relief(&range, &west_to_east([place[0], place[1] + 1200.0], 5000.0, 16.0));
    let dips = flank.height.windows(41).filter(|near| near.iter().all(|&height| height >= near[20]));
    assert!(dips.filter(|near| near[0].min(near[40]) > near[20] + 20.0).count() >= 3);
    let grid = centred(place, 8.0, 700);
    let (old, new) = (heights(&plain, &grid), relief(&range, &grid));
    assert!(
        (0..grid.len()).filter(|&i| new.water_depth(i) > 0.0 && new.height[i] > old[i] + 100.0).count() > 200
    );
}

#[test]
fn the_land_still_drains_around_a_range() {
    let (plain, place) = lowland();
    for (east, south) in [(7000.0, 0.0), (0.0, 7000.0)] {
        let line = [[-east, -south], [east, south]];
        let range = drawn(&plain, [stroke(Tool::Mountain, place, &line, 2500.0, 1200.0)]);
        let share = ponded(&relief(&range, &centred(place, 40.0, 640)), 640, 0.0);
        assert!(share < 0.02, "{share}");
    }
}

#[test]
fn a_mountain_raises_an_island_and_a_valley_sinks_the_land_under_water() {
    let (plain, inland) = lowland();
    let (sea, offshore) = (plain.world().sea_level_m() as f32, place_between(&plain, -1000.0..-60.0));
    let strokes = [
        stroke(Tool::Mountain, offshore, &[[0.0, 0.0], [2000.0, 0.0]], 3000.0, 1800.0),
        stroke(Tool::Valley, inland, &[[0.0, 0.0], [2000.0, 0.0]], 2500.0, 700.0),
    ];
    let land = drawn(&plain, strokes);
    let island = heights(&land, &centred(offshore, 100.0, 160));
    assert!(island.iter().filter(|&&height| height > sea + 100.0).count() > 500);
    assert!((0..island.len()).all(|i| !is_on_rim(i, 160) || island[i] < sea));
    assert!(land.sample(inland[0] + 1000.0, inland[1], 16.0).water_m > 20.0);
}

#[test]
fn a_river_follows_its_line_and_never_climbs() {
    let (uplifted, place) = lowland();
    let classic = terrain("classic", "water.level=0 shape.height=300");
    for (plain, place) in [(uplifted, place), (classic, [0.0; 2])] {
        let line = west_to_east(place, 1500.0, 2.0);
        let land = drawn(&plain, [stroke(Tool::River, place, &[[-2e3, 0.0], [2e3, 0.0]], 10.0, 0.0)]);
        let river = relief(&land, &line);
        let wet = (0..line.len()).filter(|&i| river.water_depth(i) > 0.0).count();
        assert!(wet * 100 > line.len() * 95, "{wet}");
        let levels: Vec<f32> = river.water_level.iter().step_by(50).copied().collect();
        assert!(!levels.windows(2).any(|pair| pair[1] > pair[0] + 0.05), "{levels:?}");
    }
}

#[test]
fn a_cut_river_builds_no_banks_in_the_sea() {
    let plain = terrain("classic", "");
    let (grid, sea) = (centred([0.0; 2], 8.0, 512), plain.world().sea_level_m() as f32);
    let lines = [-1200.0, 0.0, 1200.0]
        .map(|z| stroke(Tool::River, [0.0, z], &[[-2000.0, 0.0], [2000.0, 0.0]], 10.0, 0.0));
    let (before, after) = (heights(&plain, &grid), heights(&drawn(&plain, lines), &grid));
    let beside_a_line = |i: &usize| [-1200.0, 0.0, 1200.0].iter().any(|z| (grid.z(i / 512) - z).abs() < 30.0);
    let in_the_sea: Vec<usize> = (0..grid.len()).filter(beside_a_line).filter(|&i| before[i] < sea).collect();
    assert!(in_the_sea.len() > 100);
    assert!(in_the_sea.iter().all(|&i| after[i] <= before[i]));
}

#[test]
fn a_flattened_site_is_exactly_level_at_any_cell_on_any_land() {
    for plain in
        [terrain("default", ""), terrain("classic", ""), terrain("terraced-model", ""), carved("default", "")]
    {
        let level = (plain.world().sea_level_m() + 123.25).round() + 0.25;
        let land = drawn(&plain, [stroke(Tool::Flatten, [300.0, -200.0], &[[0.0; 2]], 100.0, level)]);
        for (cell, side) in [(0.25, 64), (2.0, 64), (32.0, 4)] {
            let site = relief(&land, &centred([300.0, -200.0], cell, side));
            assert!(site.height.iter().all(|&height| height == level as f32) && !wet(&site).contains(&true));
        }
        let beyond = Grid::new([502.0, -200.0], 1.0, 16, 16);
        assert_eq!(heights(&land, &beyond), heights(&plain, &beyond));
    }
}

#[test]
fn smoothing_removes_small_forms_and_keeps_the_height() {
    let plain = terrain("classic", "water.level=0 noise.scale=400 noise.octaves=9 shape.height=150");
    let land = drawn(&plain, [stroke(Tool::Smooth, [0.0; 2], &[[-200.0, 0.0], [200.0, 0.0]], 80.0, 0.0)]);
    let [old, new] = [&plain, &land].map(|land| heights(land, &west_to_east([0.0; 2], 200.0, 2.0)));
    let roughness =
        |line: &[f32]| mean(line.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()));
    assert!(roughness(&new) < 0.1 * roughness(&old));
    assert!((mean(new) - mean(old)).abs() < 5.0);
}

#[test]
fn a_road_is_level_across_graded_along_and_clear_of_plants() {
    let (plain, place) = lowland();
    let road = drawn(&plain, [stroke(Tool::Road, place, &[[-1500.0, 0.0], [1500.0, 0.0]], 4.0, 0.0)]);
    let line =
        |land: &Terrain, aside: f64| heights(land, &west_to_east([place[0], place[1] + aside], 1400.0, 2.0));
    let bed = line(&road, 0.0);
    assert!(mean_difference(&bed, &line(&road, 3.0)) < 0.01);
    let steepest =
        |line: &[f32]| line.windows(2).map(|pair| (pair[1] - pair[0]).abs() / 2.0).fold(0.0, f32::max);
    assert!(steepest(&bed) < 0.6 * steepest(&line(&plain, 0.0)));
    assert!(mean_difference(&bed, &line(&plain, 0.0)) < 18.0);
    let plants = |land: &Terrain| {
        let [x, z] = place;
        land.plants([x - 1400.0, z - 5.0], [x + 1400.0, z + 5.0], &Cancel::new()).unwrap().len()
    };
    assert!(plants(&plain) > 20 && plants(&road) == 0, "{} of {}", plants(&road), plants(&plain));
}

#[test]
fn forest_and_clear_act_in_their_order_and_move_no_ground() {
    let plain = terrain("classic", "water.level=0 shape.height=100");
    let dab = |tool: Tool| stroke(tool, [0.0; 2], &[[0.0; 2]], 150.0, 0.0);
    let plants = |land: &Terrain| land.plants([-100.0; 2], [100.0; 2], &Cancel::new()).unwrap().len();
    let [felled, replanted] =
        [[Tool::Forest, Tool::Clear], [Tool::Clear, Tool::Forest]].map(|tools| drawn(&plain, tools.map(dab)));
    assert!(plants(&plain) == 0 && plants(&felled) == 0 && plants(&replanted) > 200);
    assert!(replanted.plants([400.0; 2], [700.0; 2], &Cancel::new()).unwrap().is_empty());
    assert_eq!(heights(&replanted, &square(4.0, 100)), heights(&plain, &square(4.0, 100)));
}

#[test]
fn land_beyond_a_stroke_keeps_its_bits() {
    let (plain, place) = lowland();
    for (tool, away_m) in Tool::ALL.iter().map(|&tool| match tool {
        Tool::Mountain | Tool::Valley | Tool::River => (tool, 60_000.0),
        _ => (tool, 1000.0),
    }) {
        let mut world = plain.world().clone();
        world.strokes.push(stroke(tool, place, &[[-2e3, 0.0], [2e3, 0.0]], tool.usual_radius(), 500.0));
        let land = Terrain::new(world).unwrap();
        for cell in [2.0, 200.0] {
            let grid = Grid::new([place[0], place[1] + away_m], cell, 24, 24);
            let (old, new) = (surface(&plain, &grid), surface(&land, &grid));
            (0..grid.len()).for_each(|i| assert_eq!(layers_at(&old, i), layers_at(&new, i), "{tool:?}"));
        }
    }
}

#[test]
fn drawn_land_is_the_same_however_it_was_come_by() {
    let (uplifted, place) = lowland();
    let others = [terrain("classic", ""), terrain("tileable", ""), carved("default", "")];
    for (seed, plain) in (1..).zip([uplifted].into_iter().chain(others)) {
        let (mut rng, mut land) = (Rng::with_seed(seed), plain.clone());
        let grid = centred(place, 12.0, 256);
        for step in 0..24 {
            let mut world = land.world().clone();
            world.strokes.push(random_stroke(&mut rng, place, 1500.0));
            if step % 6 == 5 {
                world.strokes.remove(rng.usize(..world.strokes.len()));
                heights(&land, &grid);
            }
            land = land.with_world(world).unwrap();
        }
        let whole = surface(&land, &grid);
        assert!(mean_difference(&whole.relief.height, &heights(&plain, &grid)) > 0.5);
        let reopened = Terrain::new(World::from_toml(&land.world().to_toml()).unwrap()).unwrap();
        let part = surface(&reopened, &grid.window(100, 37, 50, 200));
        for i in 0..50 * 200 {
            assert_eq!(
                layers_at(&part, i),
                layers_at(&whole, (37 + i / 50) * 256 + 100 + i % 50),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn strokes_at_their_limits_give_sound_land() {
    for plain in [terrain("default", ""), terrain("classic", ""), terrain("tileable", "")] {
        for &tool in Tool::ALL {
            let [least, most] = tool.heights().unwrap_or_default();
            let far = [[-1.0e6, 0.0], [1.0e6, 0.0]];
            for (offsets, radius, height) in [
                (&far[..], Stroke::RADII[0], most),
                (&[[0.0; 2]; 3][..], Stroke::RADII[1], most),
                (&[[0.0; 2], [900.0, 0.0], [0.0; 2]][..], 300.0, least),
            ] {
                let land = drawn(&plain, [stroke(tool, [0.0; 2], offsets, radius, height)]);
                for cell in [3.0, 5000.0] {
                    let land = surface(&land, &square(cell, 9));
                    let mut values = land.relief.height.iter().chain(land.colour.as_flattened());
                    assert!(values.all(|value| value.is_finite()), "{tool:?} of {radius} m");
                }
            }
        }
    }
}

#[test]
fn two_thousand_strokes_save_and_reopen_and_too_many_are_refused() {
    let (mut rng, mut world, shell) = (Rng::with_seed(4), World::default_preset(), Shell::new());
    world.strokes.extend((0..2000).map(|_| random_stroke(&mut rng, [0.0; 2], 200_000.0)));
    world.strokes.iter_mut().for_each(|stroke| stroke.points = stroke.points.repeat(12));
    std::fs::write(shell.path("many.toml"), world.to_toml()).unwrap();
    assert!(shell.bytes("many.toml").len() > 1_000_000);
    assert_eq!(World::open(shell.path("many.toml")).unwrap(), world);
    world.strokes.resize(MAX_STROKES + 1, Stroke::new(Tool::Clear, vec![[0.0; 2]], 1.0, 0.0));
    assert!(world.validate().unwrap_err().to_string().contains("at most 10000"));
}

#[test]
fn a_bad_stroke_is_refused_with_its_line_and_key() {
    for (table, cause) in [
        ("tool = \"mountian\"\npoints = [[0, 0]]", "line 3: strokes.tool"),
        ("tool = \"road\"\npoints = []", "strokes.points"),
        ("tool = \"road\"\npoints = [[0, 0, 0]]", "line 4: strokes.points"),
        ("tool = \"road\"\npoints = [[0, nan]]", "strokes.points"),
        ("tool = \"road\"\npoints = [[0, 0]]\nradius = 0", "strokes.radius"),
        ("tool = \"road\"\npoints = [[0, 0]]\nradus = 3", "strokes.radius"),
        ("tool = \"valley\"\npoints = [[0, 0]]\nheight = -5", "strokes.height"),
        ("points = [[0, 0]]", "strokes.tool"),
    ] {
        let error =
            World::from_toml(&format!("version = 1\n[[strokes]]\n{table}\n")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn strokes_reach_sample_and_exports() {
    let shell = Shell::new();
    let text =
        "version = 1\n[[strokes]]\ntool = \"flatten\"\npoints = [[8, 8]]\nradius = 50\nheight = 777.5\n";
    std::fs::write(shell.path("site.toml"), text).unwrap();
    let sample: serde_json::Value = serde_json::from_str(&shell.run("sample site.toml --at 0,0")).unwrap();
    assert_eq!(sample["height_m"], 777.5);
    shell.run("export site.toml -o site.r32 --origin 0,0 --size 5 --cell 4");
    assert_eq!(shell.floats("site.r32"), [777.5; 25]);
    assert_eq!(shell.sidecar("site.r32")["world"]["strokes"][0]["tool"], "flatten");
}
