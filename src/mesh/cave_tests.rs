use std::collections::{HashMap, HashSet};

use glam::{DVec3, Vec3};

use super::cave::{CUT_M, CaveMesh, Outside};
use crate::{Cancel, Grid, Terrain, World, terrain::CAVE_CELL_M};

const CELLS: usize = 40;

/// The caverns, and a grid of 2 x 2 blocks around an entrance near a place.
fn around_a_mouth(near: f64) -> (Terrain, Grid) {
    let terrain = Terrain::new(World::preset("caverns").unwrap()).unwrap();
    let [x, _, z] = terrain.nearest_cave_entrance(near, near, &Cancel::new()).unwrap().unwrap().mouth;
    (terrain, Grid::new([x - 80.0, z - 80.0], CAVE_CELL_M, 2 * CELLS, 2 * CELLS))
}

fn mesh(terrain: &Terrain, grid: &Grid, outside: Outside) -> CaveMesh {
    CaveMesh::build(terrain, grid, outside, &Cancel::new()).unwrap().unwrap()
}

#[test]
fn neighbouring_blocks_leave_no_open_edge() {
    // The second is nearly 10⁹ m, and a whole number of the preset's plates, so that it is on a continent.
    for near in [0.0, 4464.0 * 224_000.0] {
        let (terrain, grid) = around_a_mouth(near);
        // Each directed edge should be matched by its reverse.
        let mut unmatched: HashMap<[[i32; 3]; 2], i32> = HashMap::new();
        for [i, j] in [[0, 0], [CELLS, 0], [0, CELLS], [CELLS, CELLS]] {
            let block = mesh(&terrain, &grid.window(i as i64, j as i64, CELLS, CELLS), Outside::Whole);
            let offset = Vec3::new(i as f32, 0.0, j as f32) * CAVE_CELL_M as f32;
            let place = |vertex: u32| {
                ((block.vertices[vertex as usize].position + offset) * 128.0).as_ivec3().to_array()
            };
            for triangle in block.indices.chunks_exact(3) {
                for side in 0..3 {
                    let (from, to) = (place(triangle[side]), place(triangle[(side + 1) % 3]));
                    *unmatched.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
                }
            }
        }
        let is_on_rim = |[x, _, z]: [i32; 3]| [x, z].iter().any(|&along| along <= 0 || along >= 128 * 158);
        let open = unmatched
            .iter()
            .filter(|(edge, balance)| **balance != 0 && !edge.iter().all(|&end| is_on_rim(end)));
        assert_eq!(open.collect::<Vec<_>>(), []);
        assert!(unmatched.len() > 25_000);
    }
}

#[test]
fn walls_face_the_air_and_are_dark_far_from_an_opening() {
    let (terrain, grid) = around_a_mouth(0.0);
    let cave = mesh(&terrain, &grid, Outside::Collars);
    let corner = DVec3::new(grid.origin()[0], 0.0, grid.origin()[1]);
    let (mut facing_air, mut tried) = (0, 0);
    for triangle in cave.indices.chunks_exact(3).step_by(17) {
        let [a, b, c] = [0, 1, 2].map(|corner| cave.vertices[triangle[corner] as usize].position);
        let clearance = |along: f32| {
            cave.patch.clearance(
                (corner + ((a + b + c) / 3.0 + (b - a).cross(c - a).normalize_or_zero() * along).as_dvec3())
                    .into(),
            )
        };
        if let (Some(front), Some(back)) = (clearance(0.7), clearance(-0.7)) {
            (facing_air, tried) = (facing_air + usize::from(front > back), tried + 1);
        }
    }
    assert!(tried > 200 && facing_air * 100 > tried * 98, "{facing_air} of {tried}");
    let around = grid.padded(25);
    let (openings, heights) = (
        terrain.cave_openings(&around, &Cancel::new()).unwrap(),
        terrain.heights(&around, &Cancel::new()).unwrap(),
    );
    let place =
        |i: usize| Vec3::new((i % 130) as f32 * 2.0 - 50.0, heights[i], (i / 130) as f32 * 2.0 - 50.0);
    let open: Vec<Vec3> = (0..around.len()).filter(|&i| openings[i] < 4.0).map(place).collect();
    let is_buried =
        |at: Vec3| at.y < heights[(at.z / 2.0 + 25.0) as usize * 130 + (at.x / 2.0 + 25.0) as usize] - 10.0;
    let deep = cave.vertices.iter().filter(|vertex| {
        is_buried(vertex.position) && open.iter().all(|hole| hole.distance(vertex.position) > 40.0)
    });
    let light: Vec<f32> = deep.map(|vertex| vertex.daylight).collect();
    assert!(light.len() > 500 && light.iter().all(|&daylight| daylight == 0.0), "{}", light.len());
    assert!(cave.vertices.iter().any(|vertex| vertex.daylight == 1.0));
}

#[test]
fn a_collar_covers_all_that_is_cut_from_the_height_field() {
    let (terrain, grid) = around_a_mouth(0.0);
    let cave = mesh(&terrain, &grid, Outside::Collars);
    let (openings, heights) = (
        terrain.cave_openings(&grid, &Cancel::new()).unwrap(),
        terrain.heights(&grid, &Cancel::new()).unwrap(),
    );
    let cut: Vec<usize> = (0..grid.len()).filter(|&i| (0.5..CUT_M + 1.0).contains(&openings[i])).collect();
    assert!(cut.len() > 20);
    for i in cut {
        let point = Vec3::new((i % grid.width()) as f32 * 2.0, heights[i], (i / grid.width()) as f32 * 2.0);
        assert!(cave.vertices.iter().any(|vertex| vertex.position.distance(point) < 2.5), "{point}");
    }
}

#[test]
fn needles_of_rock_need_no_huge_mesh() {
    let mut world = World::default();
    (world.caves.enabled, world.noise.scale, world.shape.height) = (true, 100.0, 20_000.0);
    let grid = Grid::new([0.0; 2], CAVE_CELL_M, CELLS, CELLS);
    let vertices = mesh(&Terrain::new(world).unwrap(), &grid, Outside::Collars).vertices.len();
    assert!(vertices < 20 * grid.len(), "{vertices}");
}

#[test]
fn mending_keeps_nearly_every_vertex_of_the_plain_net() {
    let (terrain, grid) = around_a_mouth(0.0);
    let (plain, mended) =
        (mesh(&terrain, &grid, Outside::Whole), CaveMesh::manifold(&terrain, &grid, &Cancel::new()));
    let bits = |position: Vec3| position.to_array().map(f32::to_bits);
    let kept: HashSet<_> =
        mended.unwrap().unwrap().vertices.iter().map(|vertex| bits(vertex.position)).collect();
    let moved = plain.vertices.iter().filter(|vertex| !kept.contains(&bits(vertex.position))).count();
    assert!(
        50 * moved < plain.vertices.len() && 20 * kept.len() < 21 * plain.vertices.len(),
        "{moved} of {}",
        plain.vertices.len()
    );
}
