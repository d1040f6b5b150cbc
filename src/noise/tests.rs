use fearless_simd::Level;
use noise::{
    Vector2, Vector3,
    core::perlin::{perlin_2d, perlin_3d},
    permutationtable::NoiseHasher,
};

use super::{
    basis::half_cosine,
    fractal::Layer,
    lattice::{Endless, Lattice},
    math::power,
    simd::FORCED_LEVEL,
    *,
};
use crate::{
    Cancel, Terrain,
    world::{Basis, NoiseSettings, OctaveStyle, Weighting, presets},
};

const BASES: [Basis; 6] = [
    Basis::Perlin,
    Basis::Simplex,
    Basis::ValueLinear,
    Basis::ValueCosine,
    Basis::ValueQuintic,
    Basis::Worley,
];

/// Our hash, in the form that the `noise` crate reads.
struct Hasher(Endless);

impl NoiseHasher for Hasher {
    fn hash(&self, point: &[isize]) -> usize {
        match *point {
            [i, j] => (self.0.hash(i as i32, j as i32).reverse_bits() & 3) as usize,
            [i, layer, j] => (volume::hash(self.0, i as i32, layer as i32, j as i32) >> 28) as usize,
            _ => unreachable!(),
        }
    }
}

fn lattice_point(octave: &octave::Octave, x: f64, z: f64) -> [f64; 2] {
    let [east, south] = octave.per_metre;
    [0, 1].map(|axis| x * east[axis] + z * south[axis] + octave.offset[axis] as f64 / 2f64.powi(32))
}

fn fractal(change: impl FnOnce(&mut NoiseSettings)) -> Fractal {
    let mut settings = NoiseSettings { scale: 100.0, octaves: 1, ..NoiseSettings::default() };
    change(&mut settings);
    Fractal::new(&settings, 7, Wrap::default())
}

fn mean(values: impl Iterator<Item = f32>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    sum / count
}

fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let product = |a: &[f32], b: &[f32]| mean(a.iter().zip(b).map(|(a, b)| (a - 0.5) * (b - 0.5)));
    product(a, b) / (product(a, a) * product(b, b)).sqrt()
}

#[test]
fn the_kernel_is_the_noise_crates_perlin() {
    let fractal = Fractal::plain(8000.0, 8, 3, Wrap::default());
    for origin in [[0.0, 0.0], [-70_000.5, 123.25], [1.0e9, -1.0e9]] {
        let grid = Grid::new(origin, 13.0, 50, 40);
        for (index, value) in fractal.fill(&grid).into_iter().enumerate() {
            let part = |Layer { octave, amplitude, .. }: &Layer| {
                let [u, v] = lattice_point(octave, grid.x(index % 50), grid.z(index / 50));
                f64::from(*amplitude) * perlin_2d(Vector2::new(u, v), &Hasher(octave.endless))
            };
            let expected = 0.5 + 0.5 * fractal.layers.iter().map(part).sum::<f64>();
            assert!((f64::from(value) - expected).abs() < 2.0e-6, "{value} {expected} at {origin:?}");
        }
    }
}

#[test]
fn the_3d_kernel_is_the_noise_crates_perlin() {
    let noise = Perlin3::new(30.0, 17.0, 5, Wrap::default());
    for origin in [[-40.0, -40.0], [-1.0e9, 1.0e9]] {
        let grid = Grid::new(origin, 5.0, 21, 19);
        let mut planes = noise.over(&grid);
        for y in [-33.0, -2.0, 0.0, 4.5, 20.0, 900.0, 3.0] {
            let mut values = vec![0.0; grid.len()];
            planes.add(y, 1.0, &mut values);
            for (index, value) in values.into_iter().enumerate() {
                let [u, v] = lattice_point(&noise.octave, grid.x(index % 21), grid.z(index / 21));
                let up = y / noise.vertical_wavelength + noise.vertical_offset as f64 / 2f64.powi(32);
                let expected = perlin_3d(Vector3::new(u, up, v), &Hasher(noise.octave.endless));
                assert!((f64::from(value) - expected).abs() < 1.0e-5, "{value} {expected}");
            }
        }
    }
}

#[test]
fn every_simd_level_gives_the_same_bits() {
    #[cfg(target_arch = "x86_64")]
    let between = [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let between = [None];
    let levels: Vec<_> =
        [Level::baseline(), Level::new()].into_iter().chain(between.into_iter().flatten()).collect();
    let mut worlds: Vec<_> = presets().iter().map(|preset| preset.world()).collect();
    worlds.push(crate::World::from_toml(include_str!("../../tests/fixtures/v1/default.toml")).unwrap());
    worlds.extend(BASES.map(|basis| {
        let mut world = crate::World::default();
        (world.noise.basis, world.warp.strength) = (basis, 0.2);
        world
    }));
    for world in worlds {
        let bits = |&level: &Level| {
            FORCED_LEVEL.set(Some(level));
            let terrain = Terrain::new(world.clone()).unwrap();
            // Only the default of each model is followed down to its finest tier, which takes many tiles.
            let cell = if world.name == crate::World::default_preset().name {
                3.0
            } else {
                terrain.coarse_cell().max(30.0)
            };
            let grid = Grid::new([-777.0, 1234.5], cell, 37, 21);
            let openings = terrain.cave_openings(&grid, &Cancel::new()).unwrap();
            format!("{:?} {openings:?}", terrain.surface(&grid, &Cancel::new()).unwrap())
        };
        let results: Vec<String> = levels.iter().map(bits).collect();
        assert!(results.iter().all(|result| *result == results[0]), "{}", world.name);
    }
}

#[test]
fn the_lattice_neither_repeats_nor_has_patterns() {
    let signs = |east: i32, south: i32, bit: u32| -> Vec<f32> {
        (0..40_000)
            .map(|n| ((Endless(9).hash(n % 200 - 100 + east, n / 200 - 100 + south) >> bit) & 1) as f32)
            .collect()
    };
    let near = (0..4).flat_map(|east| (-3..4).map(move |south| (east, south))).filter(|&step| step != (0, 0));
    for (east, south) in near.chain([(256, 0), (0, 256), (256, 256), (65_536, 0), (0, 1 << 24)]) {
        for (first, second) in [(31, 31), (30, 30), (31, 30)] {
            let likeness = correlation(&signs(0, 0, first), &signs(east, south, second));
            assert!(likeness.abs() < 0.025, "{likeness} at {east}, {south}");
        }
    }
}

#[test]
fn every_basis_is_continuous_centred_and_of_its_stated_magnitude() {
    for basis in BASES {
        let noise = fractal(|settings| settings.basis = basis);
        let line = noise.fill(&Grid::new([-3000.0, 5.0], 0.25, 24_000, 1));
        assert!(line.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.01), "{basis:?}");
        let wide = noise.fill(&Grid::new([0.0; 2], 37.0, 400, 400));
        assert!((mean(wide.iter().copied()) - 0.5).abs() < 0.01, "{basis:?}");
        let magnitude = mean(wide.iter().map(|value| (2.0 * value - 1.0).abs()));
        assert!((magnitude - f64::from(basis.mean_magnitude())).abs() < 0.012, "{basis:?} {magnitude}");
    }
}

#[test]
fn linear_value_noise_has_creases_and_the_smooth_kinds_do_not() {
    let sharpest_bend = |basis| {
        let line = fractal(|settings| settings.basis = basis).fill(&Grid::new([0.0; 2], 1.0, 5000, 1));
        line.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).fold(0.0, f32::max)
    };
    assert!(
        sharpest_bend(Basis::ValueLinear)
            > 8.0 * sharpest_bend(Basis::ValueCosine).max(sharpest_bend(Basis::ValueQuintic))
    );
    for t in (0..=100).map(|step| step as f32 / 100.0) {
        assert!((half_cosine(t) - (1.0 - (t * std::f32::consts::PI).cos()) / 2.0).abs() < 1.0e-6);
    }
}

#[test]
fn worley_noise_rises_at_one_rate_like_a_distance() {
    let values = fractal(|settings| settings.basis = Basis::Worley).fill(&Grid::new([0.0; 2], 0.5, 2000, 2));
    let rate = |i: usize| (values[i + 1] - values[i]).hypot(values[i + 2000] - values[i]) / 0.5;
    assert!((0..1999).filter(|&i| (rate(i) / 0.011 - 1.0).abs() < 0.05).count() > 1800);
}

#[test]
fn billow_and_ridged_octaves_are_folds_of_the_plain_one() {
    let grid = Grid::new([0.0; 2], 7.0, 64, 64);
    let [plain, billow, ridged] = [OctaveStyle::Plain, OctaveStyle::Billow, OctaveStyle::Ridged]
        .map(|style| fractal(|settings| settings.style = style).fill(&grid));
    for i in 0..grid.len() {
        assert!((billow[i] - (2.0 * plain[i] - 1.0).abs()).abs() < 1.0e-6);
        assert!((ridged[i] - 2.0 * (0.5 - (0.5 - plain[i]).abs())).abs() < 1.0e-6);
    }
}

#[test]
fn only_ridged_mountains_get_rough_and_mixed_noise_is_rough_everywhere() {
    let roughness_ratio = |style| {
        let noise =
            fractal(|settings| (settings.style, settings.octaves, settings.ridged_octaves) = (style, 6, 2));
        let sums: Vec<_> =
            noise.partial_sums().map(|first| first.fill(&Grid::new([0.0; 2], 1.0, 100_000, 1))).collect();
        let last_octave = |is_high: bool| {
            let chosen =
                (0..100_000).filter(|&i| if is_high { sums[0][i] > 0.72 } else { sums[0][i] < 0.45 });
            mean(chosen.map(|i| (sums[5][i] - sums[4][i]).abs()))
        };
        last_octave(true) / last_octave(false)
    };
    assert!(roughness_ratio(OctaveStyle::Ridged) > 2.0);
    assert!((roughness_ratio(OctaveStyle::Mixed) - 1.0).abs() < 0.15);
}

#[test]
fn amplitudes_are_normalised_by_their_sum() {
    let grid = Grid::new([0.0; 2], 3.0, 32, 32);
    let listed = |list: &[f64]| {
        fractal(|settings| (settings.weighting, settings.amplitudes) = (Weighting::Amplitudes, list.into()))
            .fill(&grid)
    };
    assert_eq!(listed(&[1.0, 0.5, 0.25]), fractal(|settings| settings.octaves = 3).fill(&grid));
    assert_eq!(listed(&[1.0, 0.5, 0.25]), listed(&[0.5, 0.25, 0.125]));
    assert_ne!(listed(&[1.0, 0.5, 0.25]), listed(&[1.0, 0.5, 0.5]));
}

#[test]
fn leaving_detail_out_neither_rescales_nor_shifts_the_rest() {
    for style in [OctaveStyle::Plain, OctaveStyle::Billow, OctaveStyle::Ridged, OctaveStyle::Mixed] {
        let noise = fractal(|settings| (settings.style, settings.octaves) = (style, 7));
        let grid = Grid::new([0.0; 2], 31.0, 300, 300);
        let (fine, coarse) = (noise.fill_warped(&grid, 0.1, None), noise.fill_warped(&grid, 16.0, None));
        let lost = || fine.iter().zip(&coarse).map(|(fine, coarse)| fine - coarse);
        let middle = mean(coarse.iter().copied()) as f32;
        let rescaling = mean(lost().zip(&coarse).map(|(lost, coarse)| lost * (coarse - middle)))
            / mean(coarse.iter().map(|value| (value - middle).powi(2)));
        assert!(
            mean(lost().map(f32::abs)) > 0.005 && mean(lost()).abs() < 0.003 && rescaling.abs() < 0.02,
            "{style:?}"
        );
    }
}

#[test]
fn a_pair_of_details_is_the_same_as_each_alone() {
    let noise = fractal(|settings| (settings.style, settings.octaves) = (OctaveStyle::Mixed, 7));
    let grid = Grid::new([5.0, -9.0], 2.0, 19, 7);
    for warp in [None, Some(300.0), Some(20.0)]
        .map(|wavelength| Some(DomainWarp::new(9.0, wavelength?, 2, 1, Wrap::default())))
    {
        let alone = [2.0, 16.0].map(|detail| noise.fill_warped(&grid, detail, warp.as_ref()));
        assert_eq!(noise.fill_pair(&grid, [2.0, 16.0], warp.as_ref()), alone);
    }
}

#[test]
fn a_warp_shows_the_noise_from_a_moved_place() {
    let (noise, wrap) = (Fractal::plain(100.0, 3, 1, Wrap::default()), Wrap::default());
    let grid = Grid::new([1.0e9, -40.0], 5.0, 9, 9);
    let warped = noise.fill_warped(&grid, 1.0, Some(&DomainWarp::new(80.0, 150.0, 2, 4, wrap)));
    let [east, south] = [0, 1].map(|axis| Fractal::plain(150.0, 2, derive_seed(4, axis), wrap).fill(&grid));
    for i in 0..grid.len() {
        let shift = |field: &[f32]| f64::from(field[i] - 0.5) * 160.0;
        let moved = Grid::new([grid.x(i % 9) + shift(&east), grid.z(i / 9) + shift(&south)], 1.0, 1, 1);
        assert!((noise.fill(&moved)[0] - warped[i]).abs() < 1.0e-5);
    }
}

#[test]
fn power_agrees_with_the_exact_one() {
    for exponent in [0.1, 0.5, 1.0, 2.2, 8.0] {
        for base in (1..3000).map(|step| step as f32 / 1000.0) {
            let exact = f64::from(base).powf(exponent.into());
            assert!((f64::from(power(base, exponent)) / exact - 1.0).abs() < 1.0e-5, "{base} {exponent}");
        }
    }
}

#[test]
fn turns_is_the_arctangent_all_round_the_circle() {
    for step in -999..1000 {
        let (sin, cos) = (f64::from(step) / 2000.0 * std::f64::consts::TAU).sin_cos();
        assert!(
            (super::math::turns(0.03 * sin as f32, 0.03 * cos as f32) - step as f32 / 2000.0).abs() < 2.0e-5
        );
    }
    assert_eq!(super::math::turns(0.0, 0.0), 0.0);
}
