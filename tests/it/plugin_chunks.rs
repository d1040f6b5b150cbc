//! Chunks as meshes, height fields and lists of plants.

use bevy::{ecs::system::RunSystemOnce, math::DVec3, prelude::*};
use farhills::{Cancel, Grid, Terrain, engine::*};

use crate::{land::terrain, plugin::*};

/// The chunks that are announced around a place.
fn chunks_around(terrain: &Terrain, place: DVec3, radius_m: f64) -> Vec<LoadedChunk> {
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins.set(task_pools()),
        TransformPlugin,
        TerrainPlugin::new(terrain.world().clone()),
    ));
    app.world_mut().spawn((TerrainLoader::new(radius_m), WorldPosition(place)));
    settle(&mut app);
    let by_area = |ground: Ground| {
        ground.chunks().map(|chunk| ground.chunk(&chunk.area()).unwrap()).collect::<Vec<_>>()
    };
    app.world_mut().run_system_once(by_area).unwrap()
}

fn with_cell(chunks: &[LoadedChunk], cell_m: f64) -> impl Iterator<Item = &LoadedChunk> {
    chunks.iter().filter(move |chunk| chunk.area().cell == cell_m)
}

fn vectors(mesh: &Mesh, attribute: bevy::mesh::MeshVertexAttribute, parts: usize) -> Vec<Vec3> {
    let values: &[f32] = bytemuck::cast_slice(mesh.attribute(attribute).unwrap().get_bytes());
    values.chunks_exact(parts).map(Vec3::from_slice).collect()
}

/// In metres from `origin`.
fn triangles(chunk: &LoadedChunk, mesh: &Mesh, origin: DVec3) -> Vec<[Vec3; 3]> {
    let offset = (chunk.position() - origin).as_vec3();
    mesh.triangles().unwrap().map(|triangle| triangle.vertices.map(|vertex| vertex + offset)).collect()
}

/// The heights of the faces that look up, on the vertical through a point.
fn floors(triangles: &[[Vec3; 3]], point: Vec2) -> Vec<f32> {
    let floor = |&[a, b, c]: &[Vec3; 3]| {
        let weights = Vec3::from(
            [(b, c), (c, a), (a, b)].map(|(from, to)| (to.xz() - point).perp_dot(from.xz() - point)),
        );
        (weights.min_element() >= 0.0 && weights.max_element() > 0.0)
            .then(|| weights.dot(Vec3::new(a.y, b.y, c.y)) / weights.element_sum())
    };
    triangles.iter().filter_map(floor).collect()
}

#[test]
fn a_chunks_mesh_and_height_field_have_the_terrains_heights_normals_colours_and_water() {
    let terrain = terrain("default", "");
    let (mut wet, mut snowy) = (0, 0);
    let places = [DVec3::new(-264_600.0, 0.0, -170_800.0), DVec3::new(0.0, 0.0, 152_000.0)];
    for chunk in places.into_iter().flat_map(|place| chunks_around(&terrain, place, 0.0)) {
        let grid = Grid::new(chunk.area().corner.into(), chunk.area().cell, 65, 65);
        let (surface, field, mesh) =
            (terrain.surface(&grid, &Cancel::new()).unwrap(), chunk.height_field(), chunk.mesh());
        assert_eq!(
            (field.side, field.cell_m, &field.heights_m),
            (65, grid.cell() as f32, &surface.relief.height)
        );
        let (positions, normals) =
            (vectors(&mesh, Mesh::ATTRIBUTE_POSITION, 3), vectors(&mesh, Mesh::ATTRIBUTE_NORMAL, 3));
        let colours = vectors(&mesh, Mesh::ATTRIBUTE_COLOR, 4);
        for sample in 0..grid.len() {
            let place = DVec3::new(grid.x(sample % 65), field.heights_m[sample].into(), grid.z(sample / 65));
            assert_eq!(chunk.position() + positions[sample].as_dvec3(), place);
            assert!(normals[sample].abs_diff_eq(surface.normal[sample].into(), 0.02));
            // Bare rock near the snow line is drawn with snow on its ledges.
            let cover = surface.cover[sample];
            assert!(colours[sample].abs_diff_eq(surface.colour[sample].into(), 0.02 + 0.6 * cover.rock));
            let level = surface.relief.water_level[sample];
            assert_eq!(field.water_m[sample], (level > field.heights_m[sample]).then_some(level));
            (wet, snowy) = (wet + usize::from(level > 0.0), snowy + usize::from(cover.snow > 0.9));
        }
        assert_eq!(
            mesh.triangles().unwrap().filter(|triangle| triangle.normal().unwrap().y > 0.0).count(),
            2 * 64 * 64
        );
    }
    assert!(wet > 100 && snowy > 100, "{wet} wet, {snowy} snowy");
}

#[test]
fn the_meshes_open_a_caves_mouth_and_leave_no_gap_to_fall_through() {
    let terrain = terrain("caverns", "");
    let mouth =
        DVec3::from(terrain.nearest_cave_entrance(-2991.0, 1253.0, &Cancel::new()).unwrap().unwrap().mouth);
    let (chunks, origin) = (chunks_around(&terrain, mouth, 45.0), mouth.with_y(0.0));
    let is_near = |corners: &[Vec3; 3]| corners[0].xz().abs().max_element() < 35.0;
    let caves = chunks.iter().filter_map(|chunk| Some(triangles(chunk, &chunk.cave_mesh()?, origin)));
    let caves: Vec<_> = caves.flatten().filter(is_near).collect();
    for cell_m in [1.0, LoadedChunk::CAVE_CELL_M] {
        assert!(with_cell(&chunks, cell_m).any(|chunk| chunk.height_field().holes.contains(&true)));
        let ground = with_cell(&chunks, cell_m).flat_map(|chunk| triangles(chunk, &chunk.mesh(), origin));
        let all: Vec<_> = ground.filter(is_near).chain(caves.iter().copied()).collect();
        let (mut random, mut open) = (fastrand::Rng::with_seed(3), 0);
        for _ in 0..1500 {
            let point = Vec2::new(random.f32(), random.f32()) * 60.0 - 30.0;
            let top = f64::from(floors(&all, point).into_iter().reduce(f32::max).expect("there is a floor"));
            let (x, z) = (origin.x + f64::from(point.x), origin.z + f64::from(point.y));
            let depth_m = f64::from(terrain.sample(x, z, cell_m).height_m) - top;
            open += usize::from(depth_m > 3.0);
            // A floor that is far down is not that of a passage under unmeshed ground.
            assert!(
                depth_m < 3.0
                    || !terrain.is_solid(x, top + depth_m / 2.0, z)
                    || terrain.is_solid(x, top + 1.0, z),
                "{point}"
            );
        }
        assert!(open > 20, "{open}");
    }
}

#[test]
fn the_mesh_of_hard_terraces_has_level_steps_and_walls() {
    let terrain = terrain("terraced-model", "");
    let view = terrain.opening_view();
    let chunks = chunks_around(&terrain, DVec3::new(view.x, 0.0, view.z), 0.0);
    let mesh = with_cell(&chunks, 64.0).next().unwrap().mesh();
    let slopes: Vec<_> =
        mesh.triangles().unwrap().filter_map(|triangle| Some(triangle.normal().ok()?.y)).collect();
    assert!(slopes.iter().all(|&up| up.abs() < 1e-3 || up > 0.999));
    assert!(slopes.iter().any(|&up| up < 0.5) && slopes.iter().any(|&up| up > 0.5));
}

#[test]
fn the_chunks_list_each_of_the_terrains_plants_once() {
    let terrain = terrain("default", "");
    let chunks = chunks_around(&terrain, DVec3::new(-264_600.0, 0.0, -170_800.0), 0.0);
    let area = with_cell(&chunks, LoadedChunk::PLANT_CELL_M).next().unwrap().area();
    let wanted =
        terrain.plants(area.corner.into(), (area.corner + area.size).into(), &Cancel::new()).unwrap();
    let listed: Vec<_> = chunks.iter().flat_map(LoadedChunk::plants).collect();
    assert!(wanted.len() > 50 && listed.len() == wanted.len(), "{} against {}", listed.len(), wanted.len());
    for plant in wanted {
        assert!(
            listed
                .iter()
                .any(|other| (other.kind, other.y, other.height_m) == (plant.kind, plant.y, plant.height_m)
                    && (other.x - plant.x).hypot(other.z - plant.z) < 0.01
                    && (other.turn_deg - plant.turn_deg).abs() < 1.0)
        );
    }
}
