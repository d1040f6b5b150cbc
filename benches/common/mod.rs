//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part of this")]

pub mod budgets;

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use noise::{Fbm, MultiFractal, NoiseFn, Perlin};

/// The shortest of several runs, which is the least disturbed by other programs.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    let timed = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    (0..runs).map(timed).min().unwrap_or_default()
}

/// R, the unit of every budget: the `noise` crate's `Fbm<Perlin>` over 1024 x 1024 samples of
/// 8 octaves, on one thread.
pub fn unit_r() -> Duration {
    let fbm = Fbm::<Perlin>::new(1).set_octaves(8).set_lacunarity(2.0);
    let at = |index: u32| black_box([f64::from(index % 1024) / 500.0, f64::from(index / 1024) / 500.0]);
    best_of(5, || (0..1024 * 1024).map(|index| fbm.get(at(index))).sum::<f64>())
}
