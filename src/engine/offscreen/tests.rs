use bevy::render::renderer::RenderDevice;
use glam::UVec2;

use super::{
    fixture::{
        Picture, SIZE, UNMETERED, above, classic, coast, find, mark_holes, shot, take, take_marking_holes,
        with_offscreen,
    },
    renderer::Offscreen,
    shot::Shot,
    *,
};
use crate::{
    Cancel, Terrain, World,
    engine::{
        atmosphere::scattering::luminance,
        quality::Quality,
        streaming::{ChunkLimit, Streamer, break_chunks},
    },
    world::View,
};

#[test]
fn no_sky_shows_below_the_horizon() {
    let terraced = [("terraces.mode", "even"), ("terraces.hardness", "1")];
    for (terrain, place) in
        [(classic(&[]), [-700.0, 300.0]), (classic(&[]), [1e9, -1e9]), (classic(&terraced), [0.0, 0.0])]
    {
        for metres in [3.0, 900.0] {
            let view = above(&terrain, place, metres, -20.0);
            let picture = take_marking_holes(terrain.clone(), shot(view));
            // The horizon is on row 10, and the land ends in haze less than 2° below it.
            assert_eq!(picture.background(14..SIZE[1]), 0, "{view:?}");
            assert!(metres < 100.0 || picture.background(0..4) > 0, "the background can be told");
        }
    }
}

#[test]
fn no_sky_shows_through_land_that_is_still_loading() {
    let terrain = classic(&[]);
    let start = shot(above(&terrain, [0.0, 0.0], 30.0, -40.0));
    let moved = shot(above(&terrain, [2500.0, -900.0], 400.0, -40.0));
    let pictures = with_offscreen(&terrain, move |offscreen| {
        offscreen.render(&start, |_| Ok(())).unwrap();
        offscreen.app.world_mut().resource_mut::<Streamer>().animated = true;
        mark_holes(offscreen);
        offscreen.aim(&moved);
        [(); 3].map(|()| Picture(offscreen.draw(&moved, |_| Ok(())).unwrap()))
    });
    assert_eq!(pictures.map(|picture| picture.background(0..SIZE[1])), [0; 3]);
}

#[test]
fn the_sky_is_blue_by_day_red_at_sunset_and_dark_at_night() {
    let sky = |time: &str, rows| {
        let terrain = classic(&[("sky.time", time), ("sky.sun_direction", "0"), ("water.level", "1")]);
        take(terrain.clone(), shot(above(&terrain, [0.0, 0.0], 100.0, 0.0))).mean(rows)
    };
    let (day, sunset, night) = (sky("12", 0..20), sky("17.95", 38..44), sky("0", 0..20));
    assert!(day.z > day.x + 30.0, "{day}");
    assert!(sunset.x > sunset.z + 50.0, "{sunset}");
    assert!((2.0..luminance(day) / 4.0).contains(&luminance(night)), "{night}");
}

#[test]
fn water_is_where_the_map_says() {
    let terrain = classic(&[("sky.haze", "0"), ("climate.lapse", "0")]);
    let [x, z] = find(&terrain, |sample| (0.1..8.0).contains(&sample.water_m));
    let shot = shot(View::new([x, 3400.0, z], 0.0, -90.0));
    let picture = take(terrain.clone(), shot);
    let metres_a_pixel = (shot.view.fov / 2.0).to_radians().tan() * 2.0 * 3000.0 / f64::from(SIZE[1]);
    let (mut wet, mut dry) = (0, 0);
    for (column, row) in
        (0..SIZE[0]).step_by(5).flat_map(|column| (0..SIZE[1]).step_by(5).map(move |row| (column, row)))
    {
        let offset =
            |pixel: u32, axis: usize| (f64::from(pixel) + 0.5 - f64::from(SIZE[axis]) / 2.0) * metres_a_pixel;
        let sample = terrain.sample(x + offset(column, 0), z + offset(row, 1), 16.0);
        let pixel = picture.at(column, row);
        if sample.water_m > 20.0 {
            wet += 1;
            assert!(pixel.z > pixel.y, "{pixel} at {column}, {row} should be sea");
        } else if sample.height_m > 425.0 {
            dry += 1;
            assert!(pixel.z < pixel.y, "{pixel} at {column}, {row} should be land");
        }
    }
    assert!(wet > 10 && dry > 10, "{wet} wet, {dry} dry");
}

#[test]
fn a_mountain_casts_a_long_shadow_that_the_sky_still_lights() {
    let brightness = |bearing: &str| {
        let terrain = classic(&[
            ("island.shape", "mountain"),
            ("island.radius", "3000"),
            ("island.mix", "1"),
            ("water.level", "0"),
            ("colour.mode", "gradient"),
            ("sky.time", "17.3"),
            ("sky.sun_direction", bearing),
        ]);
        luminance(take(terrain.clone(), shot(above(&terrain, [2900.0, 0.0], 100.0, -90.0))).mean(0..SIZE[1]))
    };
    let (behind_the_mountain, beside_it) = (brightness("270"), brightness("0"));
    assert!(
        (25.0..beside_it * 0.92).contains(&behind_the_mountain),
        "{behind_the_mountain} against {beside_it}"
    );
}

#[test]
fn under_water_everything_is_blue_green() {
    let terrain = classic(&[]);
    let view = above(&terrain, find(&terrain, |sample| sample.water_m > 12.0), -6.0, -10.0);
    assert!(take(terrain, shot(view)).rows(30..SIZE[1]).all(|pixel| pixel.x < pixel.y.min(pixel.z)));
}

#[test]
fn the_floor_of_a_deep_sea_is_not_black() {
    let terrain = classic(&[("water.level", "0.9")]);
    let [x, z] = find(&terrain, |sample| sample.water_m > 300.0);
    let view = View::new([x, f64::from(terrain.sample(x, z, 1.0).height_m) + 3.0, z], 0.0, -25.0);
    assert!(take(terrain, shot(view)).rows(0..SIZE[1]).all(|pixel| pixel.z > 20.0));
}

#[test]
fn a_data_view_shows_its_own_colours_at_any_hour_and_under_the_sea() {
    let terrain = classic(&[("colour.mode", "moisture"), ("sky.time", "0"), ("plants.density", "1")]);
    let [x, z] = find(&terrain, |sample| sample.water_m > 5.0 && sample.slope_deg < 2.0);
    let expected = crate::world::Colour::from_linear(terrain.sample(x, z, 1.0).colour).to_linear();
    let seen = take(terrain.clone(), shot(above(&terrain, [x, z], 20.0, -90.0))).at(80, 45);
    let seen = bevy::color::Srgba::rgb(seen.x / 255.0, seen.y / 255.0, seen.z / 255.0);
    let seen = bevy::color::ColorToComponents::to_vec3(bevy::color::LinearRgba::from(seen));
    assert!(seen.abs_diff_eq(expected.into(), 0.05), "{seen} against {expected:?}");
}

#[test]
fn land_that_repeats_looks_the_same_a_billion_metres_away() {
    let terrain = classic(&[("wrap.mode", "both"), ("wrap.period", "524288"), ("plants.density", "1")]);
    let [x, z] = find(&terrain, |sample| sample.water_m == 0.0);
    let [near, far] = [0.0, 1900.0 * 524_288.0]
        .map(|east| take(terrain.clone(), shot(above(&terrain, [x + east + 0.3, z], 2.0, -15.0))));
    let differing = near.0.iter().zip(&far.0).filter(|(near, far)| near.abs_diff(**far) > 2).count();
    assert!(differing < near.0.len() / 200, "{differing}");
}

const TILE: UVec2 = UVec2::new(56, 42);

fn take_in_tiles(terrain: &Terrain, shot: Shot) -> Picture {
    with_offscreen(terrain, move |offscreen| {
        offscreen.max_tile_px = TILE;
        Picture(offscreen.render(&shot, |_| Ok(())).unwrap())
    })
}

#[test]
fn the_tiles_of_a_large_picture_meet() {
    let (terrain, shot) = coast(&[]);
    let tiled = take_in_tiles(&terrain, shot);
    let is_on_border = |at: u32, tile: u32| at > 0 && (at + 1) % tile < 2;
    let pixels = (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y)));
    let borders: Vec<_> =
        pixels.filter(|&(x, y)| is_on_border(x, TILE.x) || is_on_border(y, TILE.y)).collect();
    let differing_on_borders = |other: Picture| {
        let differ = |&&(x, y): &&(u32, u32)| !tiled.at(x, y).abs_diff_eq(other.at(x, y), 8.0);
        borders.iter().filter(differ).count() as f32 / borders.len() as f32
    };

    let whole = take(terrain, shot);
    assert!(tiled.difference(&whole) < 0.1, "{}", tiled.difference(&whole));
    assert!(differing_on_borders(whole) < 0.005);

    // The borders cross water, plants, shadows and clouds: without each, they look different.
    for change in [("water.level", "0"), ("plants.density", "0"), ("sky.time", "12"), ("sky.clouds", "0")] {
        let share = differing_on_borders(take(coast(&[change]).0, shot));
        assert!(share > 0.05, "{change:?} changes {share} of the borders");
    }
}

#[test]
fn ambient_occlusion_crosses_the_borders_of_tiles() {
    let terrain = classic(&[("plants.density", "1"), ("climate.moisture", "0.7")]);
    let place = find(&terrain, |sample| sample.biome.label().contains("orest") && sample.slope_deg < 10.0);
    let shot = Shot { quality: Quality::High, ..shot(above(&terrain, place, 1.7, -15.0)) };
    let difference = take_in_tiles(&terrain, shot).difference(&take(terrain, shot));
    assert!(difference < 0.1, "{difference}");
}

#[test]
fn later_pictures_reuse_the_land_and_are_as_if_drawn_first() {
    let (terrain, first) = coast(&[]);
    let mut later = first;
    later.view.moment = 100.0;
    let elsewhere =
        Shot { view: View { x: first.view.x + 3000.0, y: 1500.0, yaw: 90.0, ..first.view }, ..first };
    let [first, later, _, again] = with_offscreen(&terrain, move |offscreen| {
        [first, later, elsewhere, first].map(|shot| {
            let picture = Picture(offscreen.render(&shot, |_| Ok(())).unwrap());
            let selection = &offscreen.app.world().resource::<Streamer>().selections()[0];
            (picture, selection.chunks.iter().map(|selected| selected.chunk.id).collect::<Vec<_>>())
        })
    });
    assert_eq!(first.1, later.1);
    assert!(first.0.difference(&later.0) > 1.0, "waves and clouds move");
    assert!(first.0.difference(&again.0) < 0.05, "{}", first.0.difference(&again.0));
}

#[test]
fn a_full_atlas_costs_detail_and_nothing_else() {
    let terrain = classic(&[]);
    let shot = shot(above(&terrain, [-700.0, 300.0], 200.0, -40.0));
    let [(full, wanted), (limited, selected)] = with_offscreen(&terrain, move |offscreen| {
        mark_holes(offscreen);
        let of_adapter = offscreen.app.world().resource::<ChunkLimit>().0;
        let pictures = [of_adapter, 200].map(|limit| {
            offscreen.app.insert_resource(ChunkLimit(limit));
            let picture = Picture(offscreen.render(&shot, |_| Ok(())).unwrap());
            (picture, offscreen.app.world().resource::<Streamer>().selections()[0].chunks.len())
        });
        offscreen.app.insert_resource(ChunkLimit(of_adapter));
        pictures
    });
    assert!(wanted > 250 && selected == 200, "{wanted} wanted, {selected} selected");
    assert_eq!(limited.background(0..SIZE[1]), 0);
    assert!((0.01..4.0).contains(&limited.difference(&full)), "{}", limited.difference(&full));
}

#[test]
fn the_limit_on_chunks_is_what_the_adapters_largest_atlas_holds() {
    let (limit, side) = with_offscreen(&classic(&[]), |offscreen| {
        offscreen.app.update();
        let world = offscreen.app.world();
        (world.resource::<ChunkLimit>().0, world.resource::<RenderDevice>().limits().max_texture_dimension_2d)
    });
    assert_eq!(limit, side as usize / 65 * 48);
}

#[test]
fn every_quality_draws_trees_and_clouds() {
    let forest = [("climate.moisture", "0.7"), ("climate.moisture_variation", "0"), ("sky.haze", "0")];
    let bare = classic(&forest);
    let full = classic(&[&forest[..], &[("plants.density", "1"), ("sky.clouds", "0.9")]].concat());
    let view =
        above(&bare, find(&bare, |sample| sample.height_m > 430.0 && sample.slope_deg < 10.0), 45.0, 0.0);
    for quality in Quality::ALL {
        let [bare, full] =
            [&bare, &full].map(|terrain| take(terrain.clone(), Shot { quality, ..shot(view) }));
        let blueness = |picture: &Picture| picture.mean(0..10).z - picture.mean(0..10).x;
        assert!(blueness(&full) < blueness(&bare) - 10.0, "{quality}");
        let roughness = |picture: &Picture| {
            let contrast = picture
                .rows(70..89)
                .zip(picture.rows(71..90))
                .map(|(upper, lower)| (upper.y - lower.y).abs());
            contrast.sum::<f32>() / picture.mean(70..90).y
        };
        assert!(roughness(&full) > 2.0 * roughness(&bare), "{quality}");
    }
}

#[test]
fn a_failed_chunk_ends_the_wait_with_its_cause() {
    let mut offscreen = Offscreen::new(classic(&[]).world().clone()).unwrap();
    break_chunks(&mut offscreen.app);
    let error = offscreen.render(&shot(View::new([0.0; 3], 0.0, 0.0)), |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("out of luck"));
}

#[test]
fn a_cancelled_picture_stops_at_its_next_step() {
    let (cancel, mut steps) = (Cancel::new(), 0);
    let give_up = |_| {
        steps += 1;
        cancel.cancel();
    };
    let outcome = render_picture(&World::default(), View::default(), SIZE, Quality::Low, &cancel, give_up);
    assert!(matches!(outcome, Err(PictureError::Cancelled(_))) && steps == 1);
}

#[test]
fn a_size_or_view_past_the_limits_is_refused_with_the_limit() {
    let refusal = |view, size| {
        render_picture(&World::default(), view, size, Quality::Low, &Cancel::new(), |_| ())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(View::default(), [0, 10]).contains("7680x4320"));
    assert!(refusal(View::default(), [10, 4321]).contains("7680x4320"));
    assert!(refusal(View::new([f64::NAN, 0.0, 0.0], 0.0, 0.0), SIZE).contains("view.x"));
}

#[test]
fn a_cave_is_closed_and_looks_the_same_by_day_and_by_night() {
    let mut world = World::preset("caverns").unwrap();
    let terrain = Terrain::new(world.clone()).unwrap();
    let [x, _, z] = terrain.nearest_cave_entrance(0.0, 0.0, &Cancel::new()).unwrap().unwrap().mouth;
    let patch =
        terrain.cave_patch(&crate::Grid::new([x, z], 2.0, 200, 200), &Cancel::new()).unwrap().unwrap();
    let mut places = (0..2400).map(|step| [x + f64::from(step % 49) * 8.0, z + f64::from(step / 49) * 8.0]);
    let deep = places.find_map(|[x, z]| {
        let point = [x, f64::from(terrain.sample(x, z, 2.0).height_m) - 65.0, z];
        (patch.clearance(point)? > 3.0).then_some(point)
    });
    let shot = shot(View::new(deep.unwrap(), 0.0, -10.0));
    let [day, night] = [12.0, 0.0].map(|time| {
        world.sky.time = time;
        take_marking_holes(terrain.with_world(world.clone()).unwrap(), shot)
    });
    assert_eq!(day.background(0..SIZE[1]), 0);
    assert!(day.mean(0..SIZE[1]).abs_diff_eq(night.mean(0..SIZE[1]), 1.0), "no daylight leaks in");
    let lit = day.mean(30..60);
    assert!(lit.x > 20.0 && lit.x > lit.z, "the headlamp shows rock: {lit}");
}

#[test]
fn the_cutaway_shows_passages_and_leaves_no_hole() {
    let mut world = World::preset("caverns").unwrap();
    world.cutaway.enabled = true;
    let terrain = Terrain::new(world).unwrap();
    let [x, _, z] = terrain.nearest_cave_entrance(0.0, 0.0, &Cancel::new()).unwrap().unwrap().mouth;
    let picture = take_marking_holes(terrain.clone(), shot(above(&terrain, [x, z + 300.0], 400.0, -50.0)));
    assert_eq!(picture.background(0..SIZE[1]), 0);
    assert!(picture.rows(0..SIZE[1]).filter(|pixel| pixel.x > pixel.z + 90.0).count() > 200);
}

/// The mean difference between each pixel of these rows and the next to its right.
fn contrast(picture: &Picture, rows: std::ops::Range<u32>) -> f32 {
    let pixels: Vec<_> = picture.rows(rows).collect();
    pixels.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>() / pixels.len() as f32
}

#[test]
fn blur_spares_the_focus_and_crosses_the_borders_of_tiles() {
    // Straight down on a forest, through a long lens, all is about equally far.
    let terrain = classic(&[("plants.density", "1"), ("climate.moisture", "0.9"), UNMETERED]);
    let place = find(&terrain, |sample| sample.biome.label().contains("orest") && sample.slope_deg < 10.0);
    let view = View { fov: 20.0, ..above(&terrain, place, 300.0, -90.0) };
    let [sharp, focused, blurred] =
        [(0.0, 290.0), (1.0, 290.0), (1.0, 2000.0)].map(|(blur, focus)| shot(View { blur, focus, ..view }));
    let [sharp, focused, blurred, tiled] = with_offscreen(&terrain, move |offscreen| {
        let take =
            |offscreen: &mut Offscreen, shot: Shot| Picture(offscreen.render(&shot, |_| Ok(())).unwrap());
        let [sharp, focused, whole] = [sharp, focused, blurred].map(|shot| take(offscreen, shot));
        offscreen.max_tile_px = TILE;
        [sharp, focused, whole, take(offscreen, blurred)]
    });
    let contrasts = [&sharp, &focused, &blurred].map(|picture| contrast(picture, 0..SIZE[1]));
    assert!(contrasts[1] > 0.9 * contrasts[0] && contrasts[2] < 0.7 * contrasts[0], "{contrasts:?}");
    assert!(tiled.difference(&blurred) < 0.1, "{}", tiled.difference(&blurred));
}

#[test]
fn a_positive_roll_dips_the_right_side_towards_the_ground() {
    let terrain = classic(&[]);
    let picture = take_marking_holes(
        terrain.clone(),
        shot(View { roll: 90.0, ..above(&terrain, [0.0; 2], 1500.0, 0.0) }),
    );
    let is_sky = |x: u32| picture.at(x, SIZE[1] / 2).z > picture.at(x, SIZE[1] / 2).y + 100.0;
    assert!(is_sky(5) && !is_sky(SIZE[0] - 5));
}

#[test]
fn a_panorama_has_each_heading_in_its_place_and_no_seam() {
    let (terrain, ahead) = coast(&[]);
    let view = View { y: ahead.view.y + 300.0, pitch: 0.0, ..ahead.view };
    let whole = take(terrain.clone(), Shot { view, is_panorama: true, ..ahead });
    let step =
        |x: u32| (0..SIZE[1]).map(|y| whole.at(x % SIZE[0], y).distance(whole.at(x - 1, y))).sum::<f32>();
    // Faces meet at the odd eighths, and the picture's two ends meet too.
    for seam in [20, 60, 100, 140, 160] {
        let beside = [seam - 3, seam - 2, seam - 1].map(step).into_iter().fold(0.0, f32::max);
        assert!(step(seam) < 1.5 * beside, "at {seam}: {} beside {beside}", step(seam));
    }
    let columns = |picture: &Picture, xs: std::ops::Range<u32>, ys: std::ops::Range<u32>| {
        xs.clone().flat_map(|x| ys.clone().map(move |y| picture.at(x, y))).sum::<glam::Vec3>()
            / (xs.len() * ys.len()) as f32
    };
    // 18° each way around the heading to the right.
    let right = columns(
        &take(terrain, Shot { view: View { yaw: view.yaw + 90.0, fov: 36.0, ..view }, ..ahead }),
        35..125,
        0..90,
    );
    let [on_left, on_right] =
        [40, 120].map(|middle| columns(&whole, middle - 8..middle + 8, 36..54).distance(right));
    assert!(on_right < 0.5 * on_left, "{on_right} {on_left}");
}
