use std::time::Duration;

use bytemuck::cast_slice;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    chunk::Chunk,
    chunk_mesh::ChunkMesh,
    chunk_plants::{COARSEST_TREE_LOD, PLANT_LOD},
    lod::{CHUNK_SAMPLES, ChunkKey, LodFocus, ROOT_LOD},
    streamer::Streamer,
};
use crate::{
    terrain::{Cancel, Cancelled, Terrain},
    world::{Kind, Stroke, Tool, Value, World, settings},
};

fn classic(changes: &[(&str, &str)]) -> Terrain {
    let mut world = World::preset("classic").unwrap();
    changes.iter().for_each(|(key, value)| world.set(key, value).unwrap());
    Terrain::new(world).unwrap()
}

fn above(terrain: &Terrain, x: f64, z: f64) -> LodFocus {
    let ground = terrain.sample(x, z, 1.0).height_m;
    LodFocus::new(DVec3::new(x, f64::from(ground) + 20.0, z), terrain.world(), 3.0)
}

fn step(streamer: &mut Streamer, foci: &[LodFocus]) {
    streamer.update(foci);
    streamer.wake_workers();
}

/// Updates until the land is complete or has failed, and checks every state on the way.
fn settle(streamer: &mut Streamer, focus: &LodFocus, mut check: impl FnMut(&Streamer)) {
    loop {
        step(streamer, &[*focus]);
        check(streamer);
        if streamer.is_complete() || streamer.failure().is_some() {
            return;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn loaded(terrain: Terrain) -> (Streamer, LodFocus) {
    let focus = above(&terrain, -300.0, 700.0);
    let mut streamer = Streamer::new(terrain);
    settle(&mut streamer, &focus, |_| ());
    (streamer, focus)
}

fn ids(streamer: &Streamer, wanted: impl Fn(u8) -> bool) -> Vec<u64> {
    let mut ids: Vec<_> =
        streamer.quadtree().chunks().filter(|chunk| wanted(chunk.key.lod)).map(|chunk| chunk.id).collect();
    ids.sort_unstable();
    ids
}

fn assert_covered_once(streamer: &Streamer, focus: &LodFocus) {
    let selection = streamer.selections().iter().find(|selection| selection.focus.eye == focus.eye).unwrap();
    let drawn = selection.chunks.iter().flat_map(|selected| {
        (0..4)
            .filter(|&quadrant| selected.drawn[quadrant])
            .map(|quadrant| selected.chunk.quadrant_bounds(quadrant))
    });
    let drawn: Vec<_> = drawn.collect();
    for step in 0..60 {
        let reach = selection.focus.far_m * 0.85_f64.powi(step);
        let point = focus.eye.xz() + DVec2::from_angle(f64::from(step) * 2.4) * reach;
        let covers =
            drawn.iter().filter(|area| area.min.xz().cmple(point).all() && point.cmplt(area.max.xz()).all());
        assert_eq!(covers.count(), 1, "{reach} m from the eye");
    }
}

#[test]
fn every_point_in_view_is_covered_once_at_every_moment_of_a_flight() {
    let (mut streamer, mut focus) = loaded(classic(&[]));
    for _ in 0..40 {
        focus.eye += DVec3::new(61.0, 0.0, -47.0);
        step(&mut streamer, &[focus]);
        assert_covered_once(&streamer, &focus);
    }
    settle(&mut streamer, &focus, |streamer| assert_covered_once(streamer, &focus));
}

#[test]
fn two_cameras_each_get_their_land_and_share_what_both_need() {
    let terrain = classic(&[]);
    let foci = [above(&terrain, 0.0, 0.0), above(&terrain, 9000.0, -2000.0)];
    let mut streamer = Streamer::new(terrain);
    step(&mut streamer, &foci);
    while !streamer.is_complete() {
        std::thread::sleep(Duration::from_millis(2));
        step(&mut streamer, &foci);
    }
    for focus in &foci {
        assert_covered_once(&streamer, focus);
        assert_eq!(streamer.quadtree().chunk_at(focus.eye.xz()).unwrap().key.lod, 0);
    }
    let selected: usize = streamer.selections().iter().map(|selection| selection.chunks.len()).sum();
    assert!(streamer.quadtree().ids().len() + 50 < selected);
}

#[test]
fn a_limit_on_chunks_holds_at_every_moment_and_leaves_no_hole() {
    let (mut streamer, mut focus) = loaded(classic(&[]));
    focus.max_chunks = streamer.selections()[0].chunks.len() / 2;
    for _ in 0..3 {
        settle(&mut streamer, &focus, |streamer| {
            assert!(streamer.selections()[0].chunks.len() <= focus.max_chunks);
            assert_covered_once(streamer, &focus);
        });
        assert!(streamer.selections()[0].is_truncated);
        focus.eye.x += 1500.0;
    }
}

#[test]
fn cells_are_one_metre_underfoot_at_zero_and_at_a_billion_metres() {
    let terrain = classic(&[("water.level", "0")]);
    let mut streamer = Streamer::new(terrain.clone());
    for point in [DVec2::ZERO, DVec2::new(1e9, -1e9)] {
        settle(&mut streamer, &above(&terrain, point.x, point.y), |_| ());
        let chunk = streamer.quadtree().chunk_at(point).unwrap();
        assert_eq!(chunk.key.cell(), 1.0);
        assert_eq!(chunk.heights_at(point).x, terrain.sample(point.x, point.y, 1.0).height_m);
    }
    assert!(streamer.quadtree().chunk_at(DVec2::ZERO).is_none(), "distant chunks are freed");
}

#[test]
fn neighbours_agree_on_every_value_along_their_border() {
    let terrain = classic(&[]);
    for key in [ChunkKey { lod: 0, x: -1, z: 3 }, ChunkKey { lod: 5, x: 488_000, z: -7 }] {
        let [west, east] = [key, ChunkKey { x: key.x + 1, ..key }]
            .map(|key| Chunk::build(&terrain, key, &Cancel::new()).unwrap());
        for first in (0..CHUNK_SAMPLES).map(|row| row * CHUNK_SAMPLES) {
            let values = |chunk: &Chunk, at: usize| {
                (chunk.heights[at], chunk.shape[4 * at..][..4].to_vec(), chunk.colour[at], chunk.cover[at])
            };
            assert_eq!(values(&west, first + CHUNK_SAMPLES - 1), values(&east, first));
        }
    }
}

fn assert_one_world(streamer: &Streamer) {
    for chunk in streamer.selections()[0].chunks.iter().step_by(5).map(|selected| &selected.chunk) {
        let corner = chunk.key.corner();
        assert_eq!(
            chunk.heights[0][0],
            streamer.terrain().sample(corner.x, corner.y, chunk.key.cell()).height_m
        );
    }
}

#[test]
fn a_new_world_replaces_the_old_in_one_step_and_leaves_no_hole() {
    let (mut streamer, focus) = loaded(classic(&[]));
    streamer.request(classic(&[("seed", "other")]));
    settle(&mut streamer, &focus, |streamer| {
        assert_one_world(streamer);
        assert_covered_once(streamer, &focus);
    });
    assert_eq!(streamer.terrain().world().seed.as_str(), "other");
}

#[test]
fn the_edge_has_no_gap_when_a_change_lets_the_eye_see_further() {
    let flooded = classic(&[("shape.height", "9000"), ("water.level", "0.9")]);
    let focus = LodFocus::new(DVec3::new(0.0, 9000.0, 0.0), flooded.world(), 3.0);
    let mut streamer = Streamer::new(flooded);
    settle(&mut streamer, &focus, |_| ());
    let drained = classic(&[("shape.height", "9000"), ("water.level", "0")]);
    let further = focus.in_world(drained.world());
    streamer.request(drained);
    settle(&mut streamer, &further, |streamer| assert_covered_once(streamer, &further));
    assert!(streamer.selections()[0].focus.far_m > 2.0 * focus.far_m);
}

#[test]
fn a_drag_that_never_pauses_keeps_showing_fresh_land() {
    let (mut streamer, focus) = loaded(classic(&[]));
    let mut shown = vec![streamer.terrain().world().noise.scale];
    for scale in (5000..25_000).map(|scale| scale.to_string()) {
        streamer.request(classic(&[("noise.scale", &scale)]));
        step(&mut streamer, &[focus]);
        assert_one_world(&streamer);
        shown.push(streamer.terrain().world().noise.scale);
        shown.dedup();
        if shown.len() > 4 {
            return;
        }
    }
    panic!("the drag showed only {shown:?}");
}

#[test]
fn only_what_a_setting_affects_is_made_again() {
    let (mut streamer, focus) = loaded(classic(&[]));
    let all = ids(&streamer, |_| true);
    streamer.request(classic(&[
        ("sky.time", "9"),
        ("sky.sun_direction", "10"),
        ("sky.waves", "1"),
        ("name", "x"),
    ]));
    settle(&mut streamer, &focus, |_| ());
    assert_eq!(streamer.terrain().world().sky.time, 9.0);
    assert_eq!(ids(&streamer, |_| true), all);

    let treeless = ids(&streamer, |lod| lod > COARSEST_TREE_LOD);
    streamer.request(classic(&[("plants.density", "1")]));
    settle(&mut streamer, &focus, |_| ());
    assert_eq!(ids(&streamer, |lod| lod > COARSEST_TREE_LOD), treeless);
    assert!(streamer.quadtree().chunks().any(|chunk| !chunk.plants.instances.is_empty()));
}

/// Everything in a chunk that is drawn.
fn contents(terrain: &Terrain, key: ChunkKey) -> Vec<u8> {
    contents_of(&Chunk::build(terrain, key, &Cancel::new()).unwrap())
}

fn contents_of(chunk: &Chunk) -> Vec<u8> {
    let mut parts = vec![
        cast_slice(&chunk.heights),
        cast_slice(&chunk.shape),
        cast_slice(&chunk.colour),
        cast_slice(&chunk.cover),
        cast_slice(&chunk.plants.instances),
    ];
    parts.extend(chunk.meshes().into_iter().flatten().map(|mesh| cast_slice::<_, u8>(&mesh.vertices)));
    parts.concat()
}

#[test]
fn a_chunk_that_is_kept_across_a_change_is_the_one_that_would_be_made() {
    let old = classic(&[("plants.density", "0.8"), ("caves.enabled", "true"), ("climate.moisture", "0.7")]);
    let [x, _, z] = old.nearest_cave_entrance(0.0, 0.0, &Cancel::new()).unwrap().unwrap().mouth;
    let mut answers = std::collections::BTreeSet::new();
    for setting in settings() {
        let value = match (setting.kind, setting.get(old.world())) {
            (Kind::Number { min, max, .. }, Value::Number(now)) => {
                Value::Number(now + 0.3 * if now - min < max - now { max - now } else { min - now })
            }
            (Kind::Switch, Value::Switch(now)) => Value::Switch(!now),
            _ => continue,
        };
        let mut world = old.world().clone();
        setting.set(&mut world, value).unwrap();
        let changed = Chunk::coarsest_lod_changed(old.world(), &world);
        answers.insert((setting.key.split('.').next().unwrap(), changed));
        if changed != Some(ROOT_LOD) {
            let key = ChunkKey::containing(changed.map_or(PLANT_LOD, |lod| lod + 1), DVec2::new(x, z));
            assert!(contents(&old, key) == contents(&old.with_world(world).unwrap(), key), "{}", setting.key);
        }
    }
    let of =
        |table| answers.iter().filter(|(name, _)| *name == table).map(|(_, lod)| *lod).collect::<Vec<_>>();
    assert_eq!(
        [of("plants"), of("caves"), of("sky")],
        [[Some(COARSEST_TREE_LOD)], [Some(PLANT_LOD)], [None]]
    );
}

#[test]
fn a_stroke_keeps_the_chunks_that_it_leaves_as_they_were() {
    let line = |x: f64| vec![[x - 400.0, 900.0], [x + 400.0, 1100.0]];
    let mut bare = World::default_preset();
    bare.plants.density = 0.0;
    for plain in [classic(&[]), Terrain::new(bare).unwrap()] {
        let (mut streamer, focus) = loaded(plain);
        for (stroke, least_kept) in [
            (Stroke::new(Tool::Road, line(0.0), 4.0, 0.0), 0.7),
            (Stroke::new(Tool::Flatten, vec![[380.0, 1100.0]], 60.0, 900.0), 0.7),
            (Stroke::new(Tool::Mountain, line(2000.0), 500.0, 300.0), 0.3),
            (Stroke::new(Tool::River, line(-2000.0), 10.0, 0.0), 0.3),
        ] {
            let (before, mut world) = (ids(&streamer, |_| true), streamer.terrain().world().clone());
            world.strokes.insert(0, stroke);
            streamer.request(streamer.terrain().with_world(world).unwrap());
            settle(&mut streamer, &focus, |_| ());
            let kept: Vec<_> =
                streamer.quadtree().chunks().filter(|chunk| before.contains(&chunk.id)).collect();
            assert!((least_kept..1.0).contains(&(kept.len() as f64 / before.len() as f64)), "{}", kept.len());
            for chunk in kept {
                assert!(contents_of(chunk) == contents(streamer.terrain(), chunk.key), "{:?}", chunk.key);
            }
        }
    }
}

fn fails_on_fine_chunks(terrain: &Terrain, key: ChunkKey, cancel: &Cancel) -> Result<Chunk, Cancelled> {
    assert!(key.lod > ROOT_LOD - 2 || terrain.world().seed.as_str() == "mended", "out of luck");
    Chunk::build(terrain, key, cancel)
}

#[test]
fn a_failed_chunk_is_reported_and_the_next_world_starts_afresh() {
    let focus = above(&classic(&[]), 0.0, 0.0);
    let mut streamer = Streamer::with_builder(classic(&[]), fails_on_fine_chunks);
    settle(&mut streamer, &focus, |_| ());
    assert!(streamer.failure().unwrap().contains("out of luck"));
    streamer.request(classic(&[("seed", "mended")]));
    settle(&mut streamer, &focus, |_| ());
    assert!(streamer.is_complete() && streamer.failure().is_none());
}

#[test]
fn random_worlds_give_valid_chunks() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..16 {
        let mut world = World::default();
        for setting in settings() {
            let value = match setting.kind {
                Kind::Number { min, max, .. } => {
                    Value::Number((min + (max - min) * (rng.f64() * 1.4 - 0.2)).clamp(min, max))
                }
                Kind::Whole { min, max } => Value::Number(rng.u32(min..=max).into()),
                Kind::Switch => Value::Switch(rng.bool()),
                Kind::Choice(words) => Value::Text(rng.choice(words).unwrap().to_string()),
                _ => continue,
            };
            setting.set(&mut world, value).unwrap();
        }
        let terrain = Terrain::new(world).unwrap();
        let place =
            DVec2::new(terrain.world().view.x, terrain.world().view.z) * if rng.bool() { 0.5 } else { 1e-6 };
        for lod in [1, 2, 4] {
            let chunk = Chunk::build(&terrain, ChunkKey::containing(lod, place), &Cancel::new()).unwrap();
            let is_valid = |mesh: &ChunkMesh| {
                mesh.indices.iter().all(|&index| (index as usize) < mesh.vertices.len())
                    && mesh.vertices.iter().flat_map(|vertex| vertex.position).all(f32::is_finite)
            };
            let is_sound = chunk.heights.as_flattened().iter().all(|height| height.is_finite())
                && chunk.shape.iter().all(|value| value.is_finite())
                && chunk.plants.instances.iter().all(|plant| plant.position().is_finite())
                && chunk.meshes().into_iter().flatten().all(is_valid)
                && chunk.bytes() < 64 << 20;
            assert!(is_sound, "LOD {lod} of\n{}", terrain.world().to_toml());
        }
    }
}

/// The finest cell that is drawn under the eye, and the weight of the new world.
fn drawn_cell_and_share(streamer: &Streamer) -> (f64, f32) {
    let (drawn, _) = streamer.drawn(&streamer.selections()[0]);
    let cells = drawn.chunks.iter().map(|selected| selected.chunk.key.cell());
    (cells.fold(f64::MAX, f64::min), streamer.drawn_growth().map_or(1.0, |growth| growth.share))
}

#[test]
fn new_land_grows_out_of_the_old_and_is_never_drawn_coarser() {
    let (mut streamer, focus) = loaded(classic(&[]));
    let point = focus.eye.xz();
    let height = |streamer: &Streamer| streamer.heights_at(point, streamer.drawn_growth()).unwrap().x;
    let (old_m, mut shares) = (height(&streamer), Vec::new());
    let higher = classic(&[("shape.height", "2040")]);
    let new_m = higher.sample(point.x, point.y, 1.0).height_m;
    streamer.request(higher);
    while !streamer.is_complete() || streamer.drawn_growth().is_some() {
        std::thread::sleep(Duration::from_millis(2));
        step(&mut streamer, &[focus]);
        let (cell, share) = drawn_cell_and_share(&streamer);
        assert_eq!(cell, 1.0);
        if streamer.terrain().world().shape.height > 2000.0 {
            assert!(share > 0.0 || height(&streamer) == old_m);
            shares.push(share);
        }
    }
    assert_eq!((shares[0], height(&streamer)), (0.0, new_m));
    assert!(shares.is_sorted() && shares.iter().any(|share| (0.01..0.99).contains(share)), "{shares:?}");
}

#[test]
fn land_does_not_grow_out_of_a_place_that_the_camera_has_left() {
    let (mut streamer, mut focus) = loaded(classic(&[]));
    streamer.request(classic(&[("seed", "other")]));
    focus.eye.x += 500_000.0;
    settle(&mut streamer, &focus, |streamer| assert!(streamer.drawn(&streamer.selections()[0]).1.is_none()));
}
