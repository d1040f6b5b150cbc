//! Meshes, read back with other people's crates.

use std::collections::HashSet;

use glam::Vec3;

use crate::shell::Shell;

const REGION: &str = "classic --origin 1000000000,-4096 --cell 128 --size 65x49";

/// The triangles of one named mesh in a GLB file.
fn glb_triangles(shell: &Shell, file: &str, name: &str) -> Vec<[Vec3; 3]> {
    let glb = gltf::Gltf::from_slice(&shell.bytes(file)).unwrap();
    let primitive = glb.meshes().find(|mesh| mesh.name() == Some(name)).unwrap().primitives().next().unwrap();
    let reader = primitive.reader(|_| glb.blob.as_deref());
    let positions: Vec<_> = reader.read_positions().unwrap().map(Vec3::from).collect();
    assert!(reader.read_normals().unwrap().all(|normal| Vec3::from(normal).is_normalized()));
    assert_eq!(reader.read_colors(0).unwrap().into_rgb_f32().count(), positions.len());
    let corners: Vec<_> =
        reader.read_indices().unwrap().into_u32().map(|index| positions[index as usize]).collect();
    corners.as_chunks().0.to_vec()
}

fn facing([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

#[test]
fn glb_and_obj_hold_the_heights_relative_to_the_region_and_face_up() {
    let shell = Shell::new();
    for name in ["a.r32", "a.glb", "a.obj"] {
        shell.run(&format!("export {REGION} -o {name} --set water.level=0.3"));
    }
    let (heights, land) = (shell.floats("a.r32"), glb_triangles(&shell, "a.glb", "Terrain"));
    assert_eq!(land.len(), 2 * 64 * 48);
    assert!(land.iter().all(|&triangle| facing(triangle).y > 0.0));
    assert!(
        land.iter().flatten().all(|p| p.y == heights[(p.z / 128.0) as usize * 65 + (p.x / 128.0) as usize])
    );

    let sea = shell.sidecar("a.glb")["sea_level_m"].as_f64().unwrap() as f32;
    assert!(
        glb_triangles(&shell, "a.glb", "Water")
            .iter()
            .all(|&corners| corners[0].y == sea && facing(corners).y > 0.0)
    );

    let (objects, _) = tobj::load_obj(shell.path("a.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap();
    let mesh = &objects[0].mesh;
    let corners = mesh.indices.iter().map(|&index| Vec3::from_slice(&mesh.positions[3 * index as usize..]));
    assert!(corners.eq(land.into_iter().flatten()));
    assert_eq!(objects[1].name, "Water");
}

#[test]
fn hard_terraces_have_only_flat_tops_and_vertical_walls() {
    let shell = Shell::new();
    shell.run(&format!("export {REGION} -o a.glb --set terraces.mode=even --set terraces.hardness=1"));
    let (walls, tops): (Vec<_>, Vec<_>) =
        glb_triangles(&shell, "a.glb", "Terrain").into_iter().partition(|&t| facing(t).y == 0.0);
    assert!(walls.len() > 100);
    assert!(tops.iter().all(|[a, b, c]| a.y == b.y && b.y == c.y));
}

#[test]
fn stl_is_a_closed_solid_with_or_without_simplification() {
    let shell = Shell::new();
    let counts = ["", "--simplify 25"].map(|option| {
        shell.run(&format!("export {REGION} -o a.stl --force {option}"));
        let solid = stl_io::read_stl(&mut std::io::Cursor::new(shell.bytes("a.stl"))).unwrap();
        solid.validate().unwrap();
        let corners = |face: &stl_io::IndexedTriangle| {
            face.vertices.map(|index| Vec3::from(solid.vertices[index].0).as_dvec3())
        };
        assert!(solid.faces.iter().map(corners).map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() > 0.0);
        let edges: HashSet<_> = solid
            .faces
            .iter()
            .map(|face| face.vertices)
            .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)])
            .collect();
        assert_eq!(edges.len(), 3 * solid.faces.len());
        solid.faces.len()
    });
    assert!(counts[1] < counts[0] / 2);
}

#[test]
fn stl_tiles_meet_at_one_height() {
    let shell = Shell::new();
    shell.run("export classic -o a.stl --size 33 --cell 64 --origin 0,0 --tiles 2x1");
    let border = |name: &str, x: f32| -> HashSet<_> {
        let solid = stl_io::read_stl(&mut std::io::Cursor::new(shell.bytes(name))).unwrap();
        solid
            .vertices
            .iter()
            .filter(|point| point[0] == x)
            .map(|point| [point[1], point[2]].map(f32::to_bits))
            .collect()
    };
    assert_eq!(border("a_x0_y0.stl", 2048.0).len(), 2 * 33);
    assert_eq!(border("a_x0_y0.stl", 2048.0), border("a_x1_y0.stl", 0.0));
}

#[test]
fn plants_stand_on_the_ground_and_tiles_list_each_one_once() {
    let shell = Shell::new();
    let place = "classic --set plants.density=0.3 --set water.level=0 --origin -704,320 --cell 4";
    shell.run(&format!("export {place} -o all.csv --size 321x65"));
    shell.run(&format!("export {place} -o part.csv --size 161x65 --tiles 2x1"));
    shell.run(&format!("export {place} -o ground.r32 --size 321x65"));
    let count = |name| shell.text(name).lines().count() - 1;
    assert!(count("all.csv") > 100);
    assert_eq!(count("all.csv"), count("part_x0_y0.csv") + count("part_x1_y0.csv"));

    let ground = shell.floats("ground.r32");
    for line in shell.text("all.csv").lines().skip(1) {
        let [x, y, z] = [1, 2, 3].map(|column| line.split(',').nth(column).unwrap().parse::<f32>().unwrap());
        assert!(
            (ground[(z / 4.0).round() as usize * 321 + (x / 4.0).round() as usize] - y).abs() < 3.0,
            "{line}"
        );
    }
}

#[test]
fn a_cave_mesh_has_roofs_and_no_cracks_and_the_holes_layer_marks_its_mouth() {
    let terrain = farhills::Terrain::new(farhills::World::preset("caverns").unwrap()).unwrap();
    let view = terrain.opening_view();
    let entrance = terrain.nearest_cave_entrance(view.x, view.z, &farhills::Cancel::new()).unwrap().unwrap();
    let [west, north] =
        [entrance.inside.x, entrance.inside.z].map(|metres| (metres / 2.0).round() * 2.0 - 150.0);
    let (shell, region) = (Shell::new(), format!("caverns --origin {west},{north} --cell 2 --size 151"));
    shell.run(&format!("export {region} -o a.glb"));
    let land = glb_triangles(&shell, "a.glb", "Terrain");
    assert!(land.iter().filter(|&&triangle| facing(triangle).y < 0.0).count() > 1000);

    let bits = |point: Vec3| point.to_array().map(f32::to_bits);
    let edges = || land.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let known: HashSet<_> = edges().map(|(a, b)| (bits(a), bits(b))).collect();
    let is_inner = |point: Vec3| point.x.min(point.z) > 0.0 && point.x.max(point.z) < 298.0;
    assert!(edges().filter(|&(a, _)| is_inner(a)).all(|(a, b)| known.contains(&(bits(b), bits(a)))));

    shell.run(&format!("export {region} -o holes.png --layer holes"));
    let holes = shell.png("holes.png").1;
    assert!((1..holes.len() / 4).contains(&holes.iter().filter(|&&code| code == 255).count()));
    let farhills::world::View { x, y, z, .. } = entrance.inside;
    assert!(shell.run(&format!("sample caverns --at {x},{y},{z}")).contains("\"solid\": false"));
}
