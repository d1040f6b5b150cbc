//! Exported plants and roads, and the ground that they stand on.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::{glb, shell::Shell};

/// Steep, rough and wooded.
const HILLS: &str = "classic --set plants.density=0.2 --set water.level=0 --origin -701.5,323";

fn feet(shell: &Shell, name: &str) -> Vec<Vec3> {
    let foot = |line: &str| {
        Vec3::from([1, 2, 3].map(|column| line.split(',').nth(column).unwrap().parse().unwrap()))
    };
    shell.text(name).lines().skip(1).map(foot).collect()
}

/// The north-west, north-east, south-west and south-east sample around a place, and its share of the way across.
fn cell_around(raster: &[f32], width: usize, cells: Vec2) -> ([f32; 4], Vec2) {
    let cell = cells.floor().min(Vec2::splat(width as f32 - 2.0));
    (
        [0, 1, width, width + 1].map(|step| raster[cell.y as usize * width + cell.x as usize + step]),
        cells - cell,
    )
}

#[test]
fn a_list_of_plants_stands_on_the_exported_ground_and_out_of_its_water_at_any_cell() {
    for (place, cell, size) in [
        ("default --origin 352,1992", 8.0, 33),
        ("default --origin -265000,-171200", 32.0, 33),
        (HILLS, 0.7, 257),
        (HILLS, 16.0, 33),
        (HILLS, 500.0, 2),
    ] {
        let shell = Shell::new();
        for file in ["plants.csv", "ground.r32", "water.r32 --layer water"] {
            shell.run(&format!("export {place} --cell {cell} --size {size} -o {file}"));
        }
        let (ground, water, feet) =
            (shell.floats("ground.r32"), shell.floats("water.r32"), feet(&shell, "plants.csv"));
        assert!(
            feet.len() > 10 && shell.text("plants.csv").starts_with("kind,x,y,z,height_m,turn_deg,tint\n")
        );
        for foot in feet {
            let ([a, b, c, d], at) = cell_around(&ground, size, foot.xz() / cell);
            let height = (a + (b - a) * at.x) * (1.0 - at.y) + (c + (d - c) * at.x) * at.y;
            assert!((foot.y - height).abs() < 0.005, "{place} at {cell} m: {foot} is not at {height}");
            assert!(cell_around(&water, size, foot.xz() / cell).0.contains(&0.0), "{foot} is under water");
        }
    }
}

#[test]
fn unreals_plants_stand_on_triangles_that_meet_from_north_west_to_south_east() {
    let shell = Shell::new();
    for target in ["out --for unreal", "ground.r32"] {
        shell.run(&format!("export {HILLS} --cell 24 --size 32 -o {target}"));
    }
    let (ground, feet) = (shell.floats("ground.r32"), feet(&shell, "out/plants.csv"));
    assert!(feet.len() > 100);
    for foot in feet {
        let ([a, b, c, d], at) = cell_around(&ground, 32, foot.xz() / 24.0);
        let height = if at.x > at.y {
            a + (b - a) * at.x + (d - b) * at.y
        } else {
            a + (c - a) * at.y + (d - c) * at.x
        };
        assert!((foot.y - height).abs() < 0.005, "{foot} is not at {height}");
    }
}

#[test]
fn a_bundles_plants_stand_on_its_mesh_even_if_that_is_simplified_terraced_or_has_caves() {
    for options in [
        "--for godot --cell 16",
        "--for blender --cell 16 --simplify 6",
        "--for blender --cell 16 --set terraces.mode=even --set terraces.hardness=1 --set terraces.steps=40",
        "--for godot --cell 8 --set caves.enabled=true",
    ] {
        let shell = Shell::new();
        shell.run(&format!("export {HILLS} --size 32 -o out {options}"));
        let land = glb::mesh(&shell, "out/terrain.glb", "Terrain");
        let gaps: Vec<_> = feet(&shell, "out/plants.csv")
            .iter()
            .filter_map(|foot| Some(foot.y - land.top(foot.xz())?))
            .collect();
        assert!(gaps.len() > 30 && gaps.iter().all(|gap| gap.abs() < 0.01), "{options}: {gaps:?}");
    }
}

#[test]
fn each_listed_plant_has_a_textured_model_that_is_a_metre_tall() {
    let shell = Shell::new();
    shell.run("export default --origin -265300,-171600 --size 129 -o out --for unity");
    let list = shell.text("out/plants.csv");
    let listed: BTreeSet<_> = list.lines().skip(1).map(|line| line.rsplit(',').next().unwrap()).collect();
    assert!(
        listed.len() > 8
            && list.lines().skip(1).all(|line| line
                .rsplit(',')
                .next()
                .unwrap()
                .starts_with(line.split(',').next().unwrap()))
    );
    let files = shell.list("out/models");
    assert!(listed.iter().all(|model| files.contains(&format!("{model}.glb"))));
    for file in files {
        let parts = glb::primitives(&shell, &format!("out/models/{file}"), file.trim_end_matches(".glb"));
        let heights = || parts.iter().flat_map(|part| &part.positions).map(|position| position.y);
        let (foot, top) = (heights().fold(1.0, f32::min), heights().fold(0.0, f32::max));
        assert!(foot <= 0.01 && (top - 1.0).abs() < 0.15, "{file} runs from {foot} to {top}");
        assert!(
            parts.iter().all(|part| part.png.is_some() && part.uvs[0].len() == part.positions.len()),
            "{file}"
        );
    }
}

#[test]
fn tiles_that_do_not_overlap_leave_no_gap_between_their_meshes_or_their_plants() {
    let shell = Shell::new();
    shell.run(&format!("export {HILLS} --for godot --cell 8 --size 64x32 -o whole"));
    shell.run(&format!("export {HILLS} --for godot --cell 8 --size 32 --tiles 2x1 -o tiles"));
    let count = |name| feet(&shell, name).len();
    assert_eq!(count("whole/plants.csv"), count("tiles/plants_x0_y0.csv") + count("tiles/plants_x1_y0.csv"));
    let border = |name: &str, x: f32| -> Vec<_> {
        let positions = glb::mesh(&shell, name, "Terrain").positions.into_iter();
        positions.filter(|point| point.x == x).map(Vec3::yz).collect()
    };
    assert_eq!(border("tiles/terrain_x0_y0.glb", 256.0).len(), 32);
    assert_eq!(border("tiles/terrain_x0_y0.glb", 256.0), border("tiles/terrain_x1_y0.glb", 0.0));
    assert!(shell.text("tiles/terrain.tscn").contains("position = Vector3(256, 0, 0)"));
}

#[test]
fn a_road_is_a_ribbon_of_its_width_just_over_the_ground_and_a_line_with_that_width() {
    let shell = Shell::new();
    let road = "[[strokes]]\ntool = 'road'\nradius = 5.0\npoints = [[-900.0, 400.0], [-560.0, 420.0], [-500.0, 900.0]]\n";
    std::fs::write(shell.path("road.toml"), shell.run("show classic --set water.level=0") + road).unwrap();
    shell.run("export road.toml --origin -704,320 --cell 8 --size 32 --for godot -o out");
    let (land, road) =
        (glb::mesh(&shell, "out/terrain.glb", "Terrain"), glb::mesh(&shell, "out/roads.glb", "Roads"));
    let mut area_m2 = 0.0;
    for [a, b, c] in road.triangles() {
        area_m2 += (b - a).cross(c - a).y / 2.0;
        let middle = (a + b + c) / 3.0;
        assert!(
            land.top(middle.xz()).is_none_or(|ground| (0.09..0.11).contains(&(middle.y - ground))),
            "{middle}"
        );
    }

    let features: serde_json::Value = serde_json::from_str(&shell.text("out/features.geojson")).unwrap();
    let line = &features["features"][0];
    assert_eq!(line["properties"], serde_json::json!({"kind": "road", "width_m": 10.0}));
    let points: Vec<[f32; 3]> = serde_json::from_value(line["geometry"]["coordinates"].clone()).unwrap();
    let length_m: f32 =
        points.windows(2).map(|ends| Vec3::from(ends[0]).xy().distance(Vec3::from(ends[1]).xy())).sum();
    assert_eq!((points[0][0], points[points.len() - 1][1]), (-704.0, -568.0));
    assert!((area_m2 / length_m - 10.0).abs() < 0.2, "{area_m2} m² over {length_m} m");
}
