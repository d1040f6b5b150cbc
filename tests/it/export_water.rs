//! Rivers, lakes and coasts as GeoJSON, and water that flows.

use std::collections::HashSet;

use glam::{DVec2, DVec3, Vec3Swizzles};
use serde_json::Value;

use crate::{glb, shell::Shell};

/// A lake with rivers that run in and out.
const LAKE: &str = "default --origin -268000,-172400 --cell 8 --size 700x400";
const CARVED: &str = "classic --set erosion.strength=0.5 --set water.level=0.15 --cell 16 --size 1025";

struct Feature {
    properties: Value,
    /// East, north and height.
    lines: Vec<Vec<DVec3>>,
}

fn features(shell: &Shell, name: &str, kind: &str) -> Vec<Feature> {
    let collection: Value = serde_json::from_str(&shell.text(name)).unwrap();
    let read = |feature: &Value| {
        let coordinates = feature["geometry"]["coordinates"].clone();
        let lines = if feature["geometry"]["type"] == "Polygon" {
            coordinates
        } else {
            Value::Array(vec![coordinates])
        };
        let lines: Vec<Vec<[f64; 3]>> = serde_json::from_value(lines).unwrap();
        let lines = lines.into_iter().map(|line| line.into_iter().map(DVec3::from).collect()).collect();
        Feature { properties: feature["properties"].clone(), lines }
    };
    collection["features"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|feature| feature["properties"]["kind"] == kind)
        .map(read)
        .collect()
}

/// The same region as features and as rasters.
struct Export {
    shell: Shell,
    ground: Vec<f32>,
    depth: Vec<f32>,
    north_west: DVec2,
    cell: f64,
    width: usize,
}

impl Export {
    fn new(region: &str) -> Self {
        let shell = Shell::new();
        for file in ["a.geojson", "ground.r32", "depth.r32 --layer water"] {
            shell.run(&format!("export {region} -o {file}"));
        }
        let sidecar = shell.sidecar("ground.r32");
        let [x, z]: [f64; 2] = serde_json::from_value(sidecar["origin"].clone()).unwrap();
        let (cell, width) =
            (sidecar["cell_m"].as_f64().unwrap(), sidecar["width"].as_u64().unwrap() as usize);
        Self {
            ground: shell.floats("ground.r32"),
            depth: shell.floats("depth.r32"),
            north_west: DVec2::new(x, -z),
            cell,
            width,
            shell,
        }
    }

    fn nearest(&self, point: DVec3) -> usize {
        let cells = ((point.xy() - self.north_west) / self.cell).round();
        -cells.y as usize * self.width + cells.x as usize
    }

    fn features(&self, kind: &str) -> Vec<Feature> {
        features(&self.shell, "a.geojson", kind)
    }

    /// Each side of the rivers that are wide enough to show, with its width.
    fn wide_reaches(&self) -> Vec<([DVec3; 2], f64)> {
        let reaches = |river: Feature| {
            let widths: Vec<f64> = serde_json::from_value(river.properties["widths_m"].clone()).unwrap();
            assert_eq!(widths.len(), river.lines[0].len());
            river.lines[0].windows(2).map(|ends| [ends[0], ends[1]]).zip(widths).collect::<Vec<_>>()
        };
        self.features("river")
            .into_iter()
            .flat_map(reaches)
            .filter(|(_, width)| *width > 0.6 * self.cell)
            .collect()
    }
}

fn length(line: &[DVec3]) -> f64 {
    line.windows(2).map(|ends| ends[0].xy().distance(ends[1].xy())).sum()
}

/// Positive for a ring that runs anticlockwise.
fn area(ring: &[DVec3]) -> f64 {
    ring.windows(2).map(|ends| (ends[0] - ring[0]).xy().perp_dot((ends[1] - ring[0]).xy()) / 2.0).sum()
}

#[test]
fn rivers_are_long_lines_that_run_downhill_on_the_exported_water_of_either_model() {
    for region in [LAKE, CARVED] {
        let export = Export::new(region);
        let (rivers, reaches) = (export.features("river"), export.wide_reaches());
        assert!(rivers.iter().all(|river| river.lines[0].windows(2).all(|ends| ends[1].z <= ends[0].z)));
        assert!(
            rivers.iter().any(|river| length(&river.lines[0]) > 2000.0) && reaches.len() > 100,
            "{region}"
        );
        let is_on_water = |&&([point, next], _): &&([DVec3; 2], f64)| {
            let (k, grade) = (export.nearest(point), (point.z - next.z) / point.distance(next));
            export.depth[k] > 0.0
                && (f64::from(export.ground[k] + export.depth[k]) - point.z).abs() < 0.5 + grade * export.cell
        };
        let share = reaches.iter().filter(is_on_water).count() as f64 / reaches.len() as f64;
        assert!(share > 0.9, "{region}: {share}");
    }
}

#[test]
fn a_rivers_widths_give_the_area_of_its_water() {
    let export = Export::new("default --origin -270900,-166100 --cell 1 --size 900");
    assert!(export.features("lake").is_empty());
    let lines_m2: f64 = export.wide_reaches().iter().map(|(ends, width)| length(ends) * width).sum();
    let wet_m2 = export.depth.iter().filter(|&&depth| depth > 0.0).count() as f64;
    assert!(wet_m2 > 5000.0 && (0.9..1.2).contains(&(lines_m2 / wet_m2)), "{lines_m2} for {wet_m2}");
}

#[test]
fn a_lake_is_a_closed_level_polygon_around_its_water() {
    for region in [LAKE, CARVED] {
        let export = Export::new(region);
        let lake = export.features("lake").pop().unwrap();
        let (shore, level) = (&lake.lines[0], lake.properties["level_m"].as_f64().unwrap());
        assert_eq!(shore.first(), shore.last());
        let is_at_level = |k: &usize| {
            export.depth[*k] > 0.0 && (f64::from(export.ground[*k] + export.depth[*k]) - level).abs() < 0.002
        };
        let water_m2 = (0..export.depth.len()).filter(is_at_level).count() as f64 * export.cell * export.cell;
        let polygon_m2: f64 = lake.lines.iter().map(|ring| area(ring)).sum();
        assert!((polygon_m2 / water_m2 - 1.0).abs() < 0.05, "{region}: {polygon_m2} for {water_m2}");
        assert!((lake.properties["area_m2"].as_f64().unwrap() / polygon_m2 - 1.0).abs() < 1e-4);
    }
}

#[test]
fn coasts_part_the_sea_from_the_land_and_have_it_on_their_left() {
    let export = Export::new("classic --set water.level=0.3 --origin 0,0 --cell 64 --size 200");
    let (coasts, sea) =
        (export.features("coast"), export.shell.sidecar("a.geojson")["sea_level_m"].as_f64().unwrap());
    let is_sea = |k: usize| f64::from(export.ground[k]) < sea;
    let parted = |step: usize| {
        (0..200 * 200 - step).filter(move |k| (step > 1 || k % 200 < 199) && is_sea(*k) != is_sea(k + step))
    };
    let points: usize = coasts
        .iter()
        .map(|coast| &coast.lines[0])
        .map(|line| line.len() - usize::from(line.first() == line.last()))
        .sum();
    assert!(points > 500 && points == parted(1).count() + parted(200).count());
    for ends in coasts.iter().flat_map(|coast| coast.lines[0].windows(2)) {
        let cells = (ends[0].xy() - export.north_west) / 64.0;
        let [before, after] =
            [cells.floor(), cells.ceil()].map(|cells| (export.north_west + cells * 64.0).extend(sea));
        let wet = if is_sea(export.nearest(before)) { before } else { after };
        assert!(ends[0].z == sea && (ends[1] - ends[0]).xy().perp_dot((wet - ends[0]).xy()) > 0.0);
    }
}

#[test]
fn tiles_hold_the_same_rivers_and_lakes_as_one_file() {
    let (shell, region) = (Shell::new(), "default --origin -267000,-172400 --cell 8");
    shell.run(&format!("export {region} --size 601x401 -o all.geojson"));
    shell.run(&format!("export {region} --size 301x401 --tiles 2x1 -o part.geojson"));
    for (kind, measure) in [("river", length as fn(&[DVec3]) -> f64), ("lake", area)] {
        let total = |name| {
            features(&shell, name, kind)
                .iter()
                .flat_map(|feature| &feature.lines)
                .map(|line| measure(line))
                .sum::<f64>()
        };
        let [all, west, east] = ["all.geojson", "part_x0_y0.geojson", "part_x1_y0.geojson"].map(total);
        assert!(
            west > 0.0 && east > 0.0 && ((west + east) / all - 1.0).abs() < 1e-3,
            "{kind}: {west} + {east} is not {all}"
        );
    }
}

#[test]
fn the_flow_map_and_the_water_mesh_run_down_the_rivers_and_are_still_in_the_lake() {
    let export = Export::new(LAKE);
    export.shell.run(&format!("export {LAKE} -o flow.png --layer water-flow"));
    export.shell.run(&format!("export {LAKE} -o water.glb --layer water"));
    let codes = export.shell.png("flow.png").1;
    let velocity = |k: usize| DVec2::new(codes[3 * k].into(), codes[3 * k + 1].into()) - 128.0;
    assert!((0..export.depth.len()).all(|k| (codes[3 * k + 2] == 255) == (export.depth[k] > 0.0)));
    let deepest =
        (0..export.depth.len()).max_by(|&a, &b| export.depth[a].total_cmp(&export.depth[b])).unwrap();
    assert_eq!(velocity(deepest), DVec2::ZERO);
    let cosine = |([from, to], _): &([DVec3; 2], f64)| {
        Some(velocity(export.nearest(*from)).try_normalize()?.dot((to - from).xy().normalize()))
    };
    let cosines: Vec<_> = export.wide_reaches().iter().filter_map(cosine).collect();
    let mean = cosines.iter().sum::<f64>() / cosines.len() as f64;
    assert!(cosines.len() > 100 && mean > 0.8, "{mean}");

    let water = glb::mesh(&export.shell, "water.glb", "Water");
    let moving: Vec<_> =
        water.uvs[0].iter().zip(&water.uvs[1]).filter(|(_, velocity)| velocity.length() > 0.0).collect();
    assert!(moving.len() > 500);
    for (uv, m_per_s) in moving {
        let in_map =
            velocity((uv.y * 400.0) as usize * 700 + (uv.x * 700.0) as usize) * DVec2::new(4.0, -4.0) / 127.0;
        assert!(in_map.abs_diff_eq(m_per_s.as_dvec2(), 0.02));
    }
}

#[test]
fn the_sea_has_few_triangles_and_no_cracks_between_them() {
    let shell = Shell::new();
    let region = "classic --set water.level=0.3 --origin 0,0 --cell 32 --size 500";
    shell.run(&format!("export {region} --layer water -o water.glb"));
    shell.run(&format!("export {region} --layer water -o depth.r32"));
    let (water, depth) = (glb::mesh(&shell, "water.glb", "Water"), shell.floats("depth.r32"));
    let sample = |point: glam::Vec3| (point.xz() / 32.0).as_ivec2();
    let sides: HashSet<_> = water
        .triangles()
        .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)])
        .map(|(a, b)| (sample(a), sample(b)))
        .collect();
    for (from, to) in sides.iter().filter(|(from, to)| !sides.contains(&(*to, *from))) {
        let is_border = |at: &glam::IVec2| at.min_element() == 0 || at.max_element() == 499;
        assert!(
            [from, to].into_iter().all(|at| is_border(at) || depth[(at.y * 500 + at.x) as usize] == 0.0),
            "{from} to {to}"
        );
    }
    let wet = depth.iter().filter(|&&depth| depth > 0.0).count();
    assert!(wet > 50_000 && water.triangles().count() < wet / 4);
}

#[test]
fn dry_land_has_a_water_mesh_and_features_that_are_empty_but_can_be_read() {
    let shell = Shell::new();
    shell.run("export classic --set water.level=0 --size 33 --for unity -o out");
    assert_eq!(gltf::Gltf::from_slice(&shell.bytes("out/water.glb")).unwrap().meshes().count(), 0);
    assert_eq!(
        serde_json::from_str::<Value>(&shell.text("out/features.geojson")).unwrap()["features"],
        serde_json::json!([])
    );
}
