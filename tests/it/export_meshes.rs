//! Meshes, read back with other people's crates.

use std::collections::HashSet;

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::{glb, shell::Shell};

const REGION: &str = "classic --origin 1000000000,-4096 --cell 128 --size 65x49";

/// The triangles of one named mesh in a GLB file.
fn glb_triangles(shell: &Shell, file: &str, name: &str) -> Vec<[Vec3; 3]> {
    let mesh = glb::mesh(shell, file, name);
    assert_eq!(mesh.colours[0].len(), mesh.positions.len());
    mesh.triangles().collect()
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
fn a_mesh_has_the_colour_map_as_its_texture_with_a_pixel_on_each_sample() {
    let shell = Shell::new();
    for file in ["a.glb", "a.obj", "colour.png --layer colour", "bare.glb --texture-size 0"] {
        shell.run(&format!("export {REGION} -o {file}"));
    }
    let (land, bare) = (glb::mesh(&shell, "a.glb", "Terrain"), glb::mesh(&shell, "bare.glb", "Terrain"));
    let pixels = |uv: Vec2| uv * Vec2::new(65.0, 49.0) - 0.5;
    assert!(
        land.uvs[0]
            .iter()
            .zip(&land.positions)
            .all(|(&uv, point)| pixels(uv).abs_diff_eq(point.xz() / 128.0, 1e-4))
    );
    assert_eq!(land.png, Some(shell.bytes("colour.png")));
    // glTF multiplies the texture by the first colours.
    assert!(land.colours[0].iter().all(|&colour| colour == Vec3::ONE));
    assert!(bare.png.is_none() && bare.colours[0] == land.colours[1] && bare.uvs[0] == land.uvs[0]);

    let (objects, materials) = tobj::load_obj(shell.path("a.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap();
    let (mesh, materials) = (&objects[0].mesh, materials.unwrap());
    let picture = materials[mesh.material_id.unwrap()].diffuse_texture.as_ref().unwrap();
    assert_eq!(shell.bytes(picture), shell.bytes("colour.png"));
    for (uv, point) in mesh.texcoords.chunks(2).zip(mesh.positions.chunks(3)) {
        assert!(
            pixels(Vec2::new(uv[0], 1.0 - uv[1])).abs_diff_eq(Vec3::from_slice(point).xz() / 128.0, 1e-3)
        );
    }
}

#[test]
fn a_texture_of_its_own_size_has_finer_colours_of_the_same_places() {
    let shell = Shell::new();
    shell.run(&format!("export {REGION} -o a.glb --texture-size 257"));
    shell.run("export classic --origin 1000000000,-4096 --cell 32 --size 257x193 --layer colour -o fine.png");
    let land = glb::mesh(&shell, "a.glb", "Terrain");
    assert_eq!(land.png, Some(shell.bytes("fine.png")));
    let pixels = |uv: Vec2| uv * Vec2::new(257.0, 193.0) - 0.5;
    assert!(
        land.uvs[0]
            .iter()
            .zip(&land.positions)
            .all(|(&uv, point)| pixels(uv).abs_diff_eq(point.xz() / 32.0, 1e-3))
    );
}

#[test]
fn an_obj_finds_its_material_whatever_its_name_and_replaces_no_file_for_it() {
    let shell = Shell::new();
    let output = shell.command("export classic --size 9").arg("--output=-my land #2.obj").output().unwrap();
    assert_eq!(output.stdout, b"-my land #2.obj\n");
    let materials =
        tobj::load_obj(shell.path("-my land #2.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap().1.unwrap();
    assert_eq!(materials[0].diffuse_texture.as_deref(), Some("_my_land__2.obj.png"));
    assert_eq!(shell.png("_my_land__2.obj.png").0.width, 9);

    std::fs::write(shell.path("a.obj.png"), "precious").unwrap();
    shell.fails(2, "export classic --size 9 -o a.obj", "a.obj.png already exists");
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
fn printed_tiles_have_their_size_and_exaggeration_and_one_base_under_the_lowest_ground() {
    let (shell, region) = (Shell::new(), "classic --cell 32 --origin 0,0");
    let job = format!(
        "export {region} --size 65x33 --tiles 2x1 --print-size 128 --exaggeration 3 --base-thickness 5"
    );
    assert_eq!(shell.warnings(&format!("{job} -o a.stl")), "");
    shell.run(&format!("export {region} --size 129x33 -o a.r32"));
    let heights = shell.floats("a.r32");
    let lowest = heights.iter().copied().fold(f32::MAX, f32::min);
    for tile in 0..2 {
        let name = format!("a_x{tile}_y0.stl");
        let solid = stl_io::read_stl(&mut std::io::Cursor::new(shell.bytes(&name))).unwrap();
        solid.validate().unwrap();
        let tops: Vec<_> = solid.vertices.iter().filter(|point| point[2] != 0.0).collect();
        assert_eq!(tops.len(), 65 * 33);
        for point in tops {
            let height = heights[(32 - point[1] as usize / 2) * 129 + 64 * tile + point[0] as usize / 2];
            assert!((point[2] - (5.0 + (height - lowest) * 3.0 / 16.0)).abs() < 1e-3);
        }
        shell.run(&format!("{job} -o alone/a.stl --tile {tile},0"));
        assert_eq!(shell.bytes(&format!("alone/{name}")), shell.bytes(&name));
    }
    assert_eq!(shell.run(&format!("{job} -o a.stl --resume")), "");
    shell.fails(2, &format!("{} -o a.stl --resume", job.replace("128", "100")), "already exists");
}

#[test]
fn no_edge_of_a_cave_mesh_has_more_than_two_faces_even_across_tiles() {
    let shell = Shell::new();
    shell.run("export caverns --size 65 --cell 4 --tiles 2x1 -o a.glb");
    let (mut sides, bits) = (HashSet::new(), |point: Vec3| point.to_array().map(f32::to_bits));
    for tile in 0..2 {
        let land = glb::mesh(&shell, &format!("a_x{tile}_y0.glb"), "Terrain");
        assert!(land.png.is_none() && land.uvs[0].len() == land.positions.len());
        for corners in land.triangles() {
            let [a, b, c] = corners.map(|point| bits(point + Vec3::X * 256.0 * tile as f32));
            assert!([(a, b), (b, c), (c, a)].into_iter().all(|side| sides.insert(side)), "{corners:?}");
        }
    }
    let is_inner = |point: [u32; 3]| {
        (0.0..508.0).contains(&f32::from_bits(point[0])) && (0.0..252.0).contains(&f32::from_bits(point[2]))
    };
    assert!(sides.len() > 150_000 && sides.iter().all(|&(a, b)| !is_inner(a) || sides.contains(&(b, a))));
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
