//! The noise kernels beside their peers, on one thread.
//!
//! The kernels all make 8 octaves from a wavelength of 1,000 samples. The rows for whole heights go
//! through `Terrain::heights`, and so include the exponent.

mod common;

use std::{hint::black_box, process::ExitCode};

use common::{best_of, budgets::Budgets, unit_r};
use farhills::{Cancel, Grid, Terrain, World};
use noise::NoiseFn;

const SIDE: usize = 256;
const OCTAVES: usize = 8;
const RUNS: usize = 300;

/// Nanoseconds for each of `count` samples.
fn each<T>(count: usize, runs: usize, work: impl FnMut() -> T) -> f64 {
    best_of(runs, work).as_secs_f64() * 1.0e9 / count as f64
}

fn farhills(basis: &str) -> f64 {
    let mut world = World::default();
    world.set("noise.basis", basis).expect("a known basis");
    let terrain = Terrain::new(world).expect("a valid world");
    let grid = Grid::new([0.0; 2], 8.0, SIDE, SIDE);
    each(SIDE * SIDE * OCTAVES, RUNS, || terrain.heights(black_box(&grid), &Cancel::new()))
}

/// quick-noise's nanoseconds a sample an octave, on points and on a grid. It is at its best on points with
/// `RUSTFLAGS=-Ctarget-cpu=native`; run that too.
#[cfg(target_arch = "x86_64")]
fn quick_noise() -> Option<[f64; 2]> {
    use quick_noise::{BatchNoise, Fbm, Perlin, simd::dispatch_simd};

    #[dispatch_simd(A)]
    fn on_points(out: &mut [f32]) {
        let grid = quick_noise::Grid::<2, A>::new(SIDE, SIDE);
        BatchNoise::<2, Fbm, Perlin>::builder(grid.x_iter(), grid.y_iter())
            .octaves(OCTAVES)
            .frequency(0.001)
            .fill(out);
    }

    #[dispatch_simd(A)]
    fn on_grid(out: &mut [f32]) {
        quick_noise::Grid::<2, A>::new(SIDE, SIDE)
            .builder::<Fbm, Perlin>()
            .octaves(OCTAVES)
            .frequency(0.001)
            .fill(out);
    }

    let mut out = vec![0.0; SIDE * SIDE];
    let points = each(out.len() * OCTAVES, RUNS, || on_points(black_box(&mut out)));
    let grid = each(out.len() * OCTAVES, RUNS, || on_grid(black_box(&mut out)));
    Some([points, grid])
}

/// `Cargo.toml` says why it is left out.
#[cfg(not(target_arch = "x86_64"))]
fn quick_noise() -> Option<[f64; 2]> {
    None
}

fn main() -> ExitCode {
    let mut budgets = Budgets::default();
    let r = unit_r();
    let reference = r.as_secs_f64() * 1.0e9 / (1024 * 1024 * OCTAVES) as f64;
    let peer = quick_noise();
    let ours = each(SIDE * SIDE * OCTAVES, RUNS, || {
        farhills::bench::perlin_square(black_box(SIDE), 1000.0, OCTAVES as u32)
    });
    println!(
        "R = {r:.1?}\n\n2D, {OCTAVES} octaves: ns a sample an octave, and speed against the noise crate"
    );
    let row = |name: &str, nanoseconds: f64, reference: f64| {
        println!("  {name:<32}{nanoseconds:>7.3}{:>8.1}x", reference / nanoseconds)
    };
    row("noise crate, Perlin", reference, reference);
    if let Some([points, grid]) = peer {
        row("quick-noise, arbitrary points", points, reference);
        row("quick-noise, unrotated grid", grid, reference);
    }
    row("Farhills", ours, reference);
    for basis in ["perlin", "simplex", "value-quintic", "worley"] {
        row(&format!("whole heights, {basis}"), farhills(basis), reference);
    }
    budgets.at_least("the 2D kernel's speed over the noise crate's", reference / ours, "times", 20.0);
    if let Some([points, _]) = peer {
        budgets.at_most("its time over quick-noise's on points", ours / points, "times", 1.0);
    }

    const CUBE: usize = 64;
    let perlin = noise::Perlin::new(1);
    let at = |index: usize| {
        black_box([index % CUBE, index / CUBE % CUBE, index / CUBE / CUBE].map(|cell| cell as f64 / 16.0))
    };
    let reference =
        each(CUBE.pow(3), 10, || (0..CUBE.pow(3)).map(|index| perlin.get(at(index))).sum::<f64>());
    let ours = each(CUBE.pow(3), RUNS, || farhills::bench::perlin_cube(black_box(CUBE), 16.0));
    println!("\n3D, 16 samples a wavelength: ns a sample");
    row("noise crate, Perlin", reference, reference);
    row("Farhills", ours, reference);
    budgets.at_least("the 3D kernel's speed over the noise crate's", reference / ours, "times", 15.0);
    budgets.exit_code()
}
