//! What light, weather, seasons and ground cover do to a picture.

use glam::Vec3;

use super::{
    fixture::{Picture, SIZE, UNMETERED, above, classic, find, shot, take},
    shot::Shot,
};
use crate::{
    Terrain,
    ecology::Biome,
    engine::{atmosphere::scattering::luminance, quality::Quality},
    world::View,
};

const ALL: std::ops::Range<u32> = 0..SIZE[1];
const FOREST: [(&str, &str); 3] =
    [("climate.moisture", "0.7"), ("climate.moisture_variation", "0"), ("plants.density", "1")];
const MOUNTAIN: [(&str, &str); 4] =
    [("island.shape", "mountain"), ("island.radius", "3000"), ("island.mix", "1"), ("sky.haze", "0")];

fn medium(view: View) -> Shot {
    Shot { quality: Quality::Medium, ..shot(view) }
}

fn share(picture: &Picture, counts: impl Fn(Vec3) -> bool) -> f32 {
    picture.rows(ALL).filter(|&pixel| counts(pixel)).count() as f32 / (SIZE[0] * SIZE[1]) as f32
}

/// How much a picture changes in 1.2 s.
fn movement(terrain: &Terrain, shot: Shot) -> f32 {
    let [first, later] =
        [0.0, 1.2].map(|moment| take(terrain.clone(), Shot { view: View { moment, ..shot.view }, ..shot }));
    first.difference(&later)
}

fn forest_place() -> [f64; 2] {
    find(&classic(&FOREST), |sample| sample.biome == Biome::DeciduousForest && sample.slope_deg < 10.0)
}

#[test]
fn by_day_neither_a_forests_shade_nor_the_sun_on_water_is_lost() {
    let evening = [("sky.time", "17.3"), ("sky.sun_direction", "0")];
    let (forest, sea) = (
        classic(&[&FOREST[..], &evening].concat()),
        classic(&[evening[0], evening[1], ("water.level", "1")]),
    );
    for (terrain, place, metres) in
        [(&forest, forest_place(), 1.7), (&forest, forest_place(), 60.0), (&sea, [0.0; 2], 30.0)]
    {
        let picture = take(terrain.clone(), medium(above(terrain, place, metres, -15.0)));
        let [dark, burnt] = [
            share(&picture, |pixel| luminance(pixel) < 35.0),
            share(&picture, |pixel| luminance(pixel) > 250.0),
        ];
        assert!(dark < 0.25 && burnt < 0.03, "from {metres} m: {dark} dark, {burnt} burnt out");
    }
}

#[test]
fn the_exposure_setting_is_not_metered_away() {
    let [plain, brighter] = ["0", "1"].map(|stops| {
        let terrain = classic(&[("sky.exposure", stops)]);
        luminance(take(terrain.clone(), shot(above(&terrain, forest_place(), 300.0, -60.0))).mean(ALL))
    });
    // One stop is 1.37 times in sRGB.
    assert!((1.25..1.45).contains(&(brighter / plain)), "{brighter} against {plain}");
}

#[test]
fn a_peak_stands_above_low_clouds_and_not_above_high_ones() {
    let peak_shows = |quality: Quality, height_m: &str| {
        let clouds = [
            ("sky.clouds", "1"),
            ("sky.cloud_depth", "200"),
            ("sky.cloud_height", height_m),
            ("colour.mode", "flat"),
            ("palette.bare_rock", "#ff0000"),
            ("biomes.rock_slope", "5"),
        ];
        let picture = take(
            classic(&[&MOUNTAIN[..], &clouds].concat()),
            Shot { quality, ..shot(View::new([0.0, 6000.0, 0.0], 0.0, -90.0)) },
        );
        share(&picture, |pixel| pixel.x > pixel.y + 80.0)
    };
    for quality in Quality::ALL {
        let [low, high] = ["100", "4000"].map(|height_m| peak_shows(quality, height_m));
        assert!(low > 0.02 && high < 0.002, "{quality}: {low} and {high}");
    }
}

#[test]
fn mist_hides_the_low_land_and_not_the_peak_and_comes_by_itself_at_dawn() {
    let look_down = |time: &str, mist: &str, haze: &str| {
        let weather = [
            ("sky.time", time),
            ("sky.mist", mist),
            ("sky.haze", haze),
            ("colour.mode", "flat"),
            ("palette.bare_rock", "#ff0000"),
            ("biomes.rock_slope", "5"),
        ];
        take(classic(&[&MOUNTAIN[..], &weather].concat()), shot(View::new([0.0, 8000.0, 0.0], 0.0, -90.0)))
    };
    let sea = |picture: &Picture| ALL.map(|y| picture.at(2, y).x + picture.at(157, y).x).sum::<f32>() / 180.0;
    let [clear, misty] = ["0", "1"].map(|mist| look_down("11", mist, "0"));
    assert!(sea(&misty) > sea(&clear) + 30.0, "{} against {}", sea(&misty), sea(&clear));
    assert!(misty.at(80, 45).y < clear.at(80, 45).y + 15.0);
    let [dawn, dusk] = ["6.6", "17.4"].map(|time| sea(&look_down(time, "0", "0.5")));
    assert!(dawn > dusk + 10.0, "{dawn} against {dusk}");
}

#[test]
fn from_a_hundred_kilometres_the_horizon_curves_under_a_black_sky() {
    let terrain = classic(&[("water.level", "0")]);
    let picture = take(terrain, shot(View::new([0.0, 100e3, 0.0], 0.0, -25.0)));
    let horizon = |x: u32| ALL.into_iter().position(|y| luminance(picture.at(x, y)) > 100.0).unwrap();
    assert!(horizon(2) > horizon(80) + 5 && horizon(157) > horizon(80) + 5);
    assert!(luminance(picture.at(80, 0)) < 15.0);
    assert!(picture.mean(80..90).y > picture.mean(80..90).z, "green land shows through the air");
}

#[test]
fn the_month_turns_the_leaves_and_then_brings_the_snow() {
    let [summer, autumn, winter] = ["7", "10.2", "1"].map(|month| {
        let terrain = classic(&[&FOREST[..], &[("sky.month", month), ("biomes.snow_below", "1.9")]].concat());
        take(terrain.clone(), shot(above(&terrain, forest_place(), 120.0, -60.0))).mean(ALL)
    });
    assert!(summer.y > summer.x + 5.0 && autumn.x > autumn.y + 5.0, "{summer}, {autumn}");
    assert!(winter.z > summer.z + 30.0, "{summer}, {winter}");
}

#[test]
fn the_breeze_moves_the_trees_and_a_calm_does_not() {
    let [calm, windy] = ["0", "1"].map(|breeze| {
        let terrain = classic(&[&FOREST[..], &[("sky.breeze", breeze)]].concat());
        movement(&terrain, shot(above(&terrain, forest_place(), 60.0, -70.0)))
    });
    assert!(calm < 0.01 && windy > 2.0, "{calm} and {windy}");
}

#[test]
fn land_without_trees_still_has_its_ground_cover_until_that_is_turned_off() {
    let [covered, bare] = ["1", "0"].map(|cover| {
        let terrain = classic(&[("plants.ground_cover", cover)]);
        let meadow = find(&terrain, |sample| sample.biome == Biome::Grassland && sample.slope_deg < 10.0);
        take(terrain.clone(), medium(above(&terrain, meadow, 1.7, -25.0)))
    });
    assert!(covered.difference(&bare) > 6.0, "{}", covered.difference(&bare));
}

#[test]
fn grey_ground_bears_no_tufts() {
    // Stones stand still, so only tufts move in the breeze.
    let [green, grey] = ["#748640", "#808080"].map(|colour| {
        let terrain = classic(&[("palette.grassland", colour), ("biomes.blend", "0"), ("sky.breeze", "1")]);
        let meadow = find(&terrain, |sample| sample.biome == Biome::Grassland && sample.slope_deg < 10.0);
        movement(&terrain, medium(above(&terrain, meadow, 3.0, -70.0)))
    });
    assert!(green > 1.0 && grey < 0.01, "{green} and {grey}");
}

#[test]
fn the_models_of_near_trees_shade_the_ground_as_much_as_their_impostors() {
    let floor = |quality: Quality, size: &str| {
        let terrain = classic(&[&FOREST[..], &[("plants.size", size), UNMETERED]].concat());
        let view = View { fov: 90.0, ..above(&terrain, forest_place(), 2.5, -90.0) };
        luminance(take(terrain, Shot { quality, ..shot(view) }).mean(ALL))
    };
    let (open, by_models, by_impostors) =
        (floor(Quality::High, "0.25"), floor(Quality::High, "1.5"), floor(Quality::Medium, "1.5"));
    assert!(by_models < 0.8 * open, "{by_models} against {open}");
    assert!((0.75..1.25).contains(&(by_models / by_impostors)), "{by_models} against {by_impostors}");
}

#[test]
fn calm_water_mirrors_the_trees_themselves() {
    // Their size changes nothing else that the water could show, under a high sun.
    let calm = [("sky.waves", "0"), ("sky.time", "12"), ("biomes.beach", "0"), UNMETERED];
    let planted = |size| classic(&[&FOREST[..], &calm, &[("plants.size", size)]].concat());
    let terrain = planted("1");
    let is_off_shore = |&[x, z]: &[f64; 2]| {
        let at = |north: f64| terrain.sample(x, z - north, 8.0);
        at(0.0).water_m > 0.0 && at(70.0).water_m > 0.0 && at(130.0).biome == Biome::DeciduousForest
    };
    let place = (0..20_000).map(|step| [f64::from(step) * 16.0, 0.0]).find(is_off_shore).unwrap();
    let [small, tall] = ["1", "3"].map(|size| take(planted(size), medium(above(&terrain, place, 2.0, 0.0))));
    let changed = small
        .rows(52..SIZE[1])
        .zip(tall.rows(52..SIZE[1]))
        .filter(|(small, tall)| small.z > tall.z + 20.0)
        .count();
    assert!(changed > 300, "{changed}");
}

#[test]
fn the_shadows_of_hard_terraces_lie_where_their_walls_put_them() {
    let steps = [
        ("terraces.mode", "even"),
        ("terraces.steps", "50"),
        ("terraces.hardness", "1"),
        ("water.level", "0"),
        ("colour.mode", "flat"),
        ("sky.haze", "0"),
        ("sky.time", "16"),
        ("sky.sun_direction", "90"),
        ("biomes.blend", "0"),
        ("climate.lapse", "0"),
        ("climate.moisture_variation", "0"),
        ("palette.bare_rock", "#748640"),
        ("climate.moisture", "0.3"),
        ("biomes.rock_slope", "89"),
        ("climate.temperature_variation", "0"),
        UNMETERED,
    ];
    let terrain: Terrain = classic(&steps);
    let height_m = |x: f64, z: f64| f64::from(terrain.sample(x, z, 4.0).height_m);
    let x = (0..)
        .map(|step| f64::from(step) * 64.0)
        .find(|&x| height_m(x + 64.0, 0.0) > height_m(x, 0.0))
        .unwrap();
    let view = View { fov: 10.0, ..View::new([x + 32.0, height_m(x, 0.0) + 800.0, 0.0], 0.0, -90.0) };
    let picture = take(terrain.clone(), shot(view));
    let (metres_a_pixel, light_slope) =
        (2.0 * 800.0 * 5_f64.to_radians().tan() / 90.0, 31_f64.to_radians().tan());
    let mut seen = [Vec::new(), Vec::new()];
    for (column, row) in (0..SIZE[0]).step_by(3).flat_map(|column| [20, 45, 70].map(|row| (column, row))) {
        let offset = [f64::from(column) - 79.5, f64::from(row) - 44.5].map(|pixels| pixels * metres_a_pixel);
        let on_level = |level_m: f64| {
            [view.x + offset[0] * (view.y - level_m) / 800.0, offset[1] * (view.y - level_m) / 800.0]
        };
        let level_m = height_m(view.x + offset[0], offset[1]);
        let [x, z] = on_level(level_m);
        let is_shaded = |x: f64| {
            (1..50)
                .map(|step| f64::from(step) * 2.0)
                .any(|east| height_m(x + east, z) > height_m(x, z) + east * light_slope)
        };
        // Pixels on an edge are left out.
        if is_shaded(x - 4.0) == is_shaded(x + 4.0)
            && [x - 4.0, x + 4.0].map(|x| height_m(x, z)) == [level_m; 2]
        {
            seen[usize::from(is_shaded(x))].push(luminance(picture.at(column, row)));
        }
    }
    let [lit, shaded] = seen;
    assert!(lit.len() > 10 && shaded.len() > 10);
    let (darkest_lit, brightest_shaded) =
        (lit.into_iter().fold(255.0, f32::min), shaded.into_iter().fold(0.0, f32::max));
    assert!(darkest_lit > brightest_shaded, "{darkest_lit} against {brightest_shaded}");
}

#[test]
fn snow_in_shade_is_exposed_as_pale_and_the_sea_stays_dark() {
    let brightness = |changes: &[(&str, &str)], metres: f64| {
        let terrain = classic(changes);
        luminance(take(terrain.clone(), shot(above(&terrain, [0.0; 2], metres, -80.0))).mean(ALL))
    };
    let snow = [("water.level", "0"), ("biomes.snow_below", "40"), ("sky.time", "18")];
    let [metered, plain] = [brightness(&snow, 3.0), brightness(&[&snow[..], &[UNMETERED]].concat(), 3.0)];
    let sea = brightness(&[("water.level", "1"), ("sky.time", "16")], 300.0);
    assert!(metered > plain + 8.0 && sea < 95.0, "snow {metered} against {plain}, sea {sea}");
}

#[test]
fn the_sun_on_the_sea_sparkles_from_high_up_too() {
    let terrain = classic(&[("water.level", "1"), ("sky.time", "12"), ("sky.sun_direction", "0"), UNMETERED]);
    // A narrow view, so that a pixel is as wide as in a real picture.
    let view = View { fov: 8.0, ..above(&terrain, [0.0; 2], 4000.0, -60.0) };
    let picture = take(terrain, medium(view));
    let step = |(x, y): (u32, u32)| (luminance(picture.at(x + 1, y)) - luminance(picture.at(x, y))).abs();
    let edges = ALL.flat_map(|y| (0..SIZE[0] - 1).map(move |x| (x, y))).filter(|&at| step(at) > 20.0).count();
    assert!(edges > 500, "{edges}");
}
