//! The model's promises: true at its samples, smooth between and beyond them, and the same for ever.

use fastrand::Rng;

use super::{Dem, Raster, voids};
use crate::noise::Grid;
use crate::world::SourceSettings;

fn raster(size: [usize; 2], mut value: impl FnMut(f64, f64) -> f64) -> Raster {
    let mut raster = Raster::zeroed(size);
    for (index, out) in raster.values.iter_mut().enumerate() {
        *out = value((index % size[0]) as f64, (index / size[0]) as f64) as f32;
    }
    raster
}

/// Placed with its first sample at zero.
fn dem(raster: Raster, [cell_east, cell_south]: [f64; 2]) -> Dem {
    Dem::new(raster, &SourceSettings { cell_east, cell_south, ..SourceSettings::default() }).unwrap()
}

fn hills(x: f64, z: f64) -> f64 {
    40.0 + 6.0 * libm::sin(x / 50.0) * libm::cos(z / 65.0) + 0.01 * x
}

fn steepest(heights: &[f32]) -> f32 {
    heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

#[test]
fn exact_heights_are_the_files_values_and_smooth_ones_stay_within_half_a_step() {
    let mut rng = Rng::with_seed(1);
    for (step, base) in [(1.0, 0.0), (1.0, 65_400.0), (1.0, -500.0), (257.0, 0.0), (0.37, 0.0)] {
        let file = raster([150, 140], |x, z| base + step * (hills(x, z) + 2.0 * rng.f64()).round());
        let (dem, grid) = (dem(file.clone(), [30.1; 2]), Grid::new([0.0; 2], 30.1, 150, 140));
        assert_eq!(dem.exact_heights(&grid, 30.1), file.values);
        let shifts = dem.heights(&grid, 1.0).into_iter().zip(&file.values).map(|(a, b)| (a - b).abs());
        let largest = f64::from(shifts.fold(0.0, f32::max)) / step;
        assert!(
            if step < 1.0 { largest == 0.0 } else { largest > 0.4 && largest < 0.5 },
            "{step}: {largest}"
        );
    }
}

#[test]
fn rounded_hills_get_their_slopes_back() {
    let (size, grid) = ([240, 200], Grid::new([0.0; 2], 1.0, 240, 200));
    let (truth, dem) = (raster(size, hills), dem(raster(size, |x, z| hills(x, z).round()), [1.0; 2]));
    let slope_error = |heights: Vec<f32>| {
        let errors: Vec<f32> = heights.iter().zip(&truth.values).map(|(a, b)| a - b).collect();
        let pairs = errors.chunks(size[0]).flat_map(|row| row.windows(2));
        (pairs.map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f32>() / errors.len() as f32).sqrt()
    };
    let (stepped, smooth) =
        (slope_error(dem.exact_heights(&grid, 1.0)), slope_error(dem.heights(&grid, 1.0)));
    assert!(smooth < stepped / 20.0, "{smooth} against {stepped}");
}

#[test]
fn smoothing_leaves_the_sea_level_and_the_land_above_it() {
    let file = raster([120, 40], |x, _| ((x - 60.0) / 9.0).round().max(0.0));
    let heights = dem(file.clone(), [30.0; 2]).heights(&Grid::new([0.0; 2], 30.0, 120, 40), 1.0);
    for (height, value) in heights.into_iter().zip(file.values) {
        assert!(if value == 0.0 { height == 0.0 } else { height > 0.5 }, "{value} became {height}");
    }
}

#[test]
fn a_void_in_an_even_slope_is_filled_with_that_slope() {
    let slope = |x: f64, z: f64| 0.7 * x - 0.4 * z;
    let mut file =
        raster([131, 97], |x, z| if libm::hypot(x - 70.0, z - 45.0) < 35.0 { f64::NAN } else { slope(x, z) });
    voids::fill(&mut file);
    let errors = file.values.iter().zip(raster([131, 97], slope).values).map(|(a, b)| (a - b).abs());
    assert!(errors.clone().all(|error| error < 0.15), "{}", errors.fold(0.0, f32::max));
}

#[test]
fn one_sample_fills_a_raster_of_any_shape() {
    for size in [[2, 2], [2, 300], [129, 3]] {
        let dem = dem(raster(size, |x, z| if x + z == 0.0 { 7.5 } else { f64::NAN }), [10.0, 40.0]);
        assert_eq!(dem.heights(&Grid::new([-900.0; 2], 400.0, 9, 40), 50.0), [7.5; 360]);
    }
}

#[test]
fn minus_9999_is_a_void_except_in_a_trench() {
    for (other, voids) in [(120.0, 2), (-9950.0, 1)] {
        let mut file = Raster { width: 2, height: 2, values: vec![-9999.0, other, 5.0, f32::MIN] };
        voids::mark_undeclared(&mut file);
        assert_eq!(file.void_count(), voids);
    }
}

#[test]
fn a_grid_has_the_bits_of_its_points() {
    let mut rng = Rng::with_seed(2);
    let dem = dem(raster([61, 47], |_, _| (900.0 * rng.f64()).round()), [11.0, 31.0]);
    for _ in 0..300 {
        let origin = [0; 2].map(|_| 1500.0 * rng.f64() - 400.0);
        let [cell_m, detail_m] = [0; 2].map(|_| libm::exp2(12.0 * rng.f64() - 2.0));
        let grid = Grid::new(origin, cell_m, rng.usize(..12), rng.usize(..12));
        let places =
            (0..grid.len()).map(|index| [grid.x(index % grid.width()), grid.z(index / grid.width())]);
        let points: Vec<_> = places.map(|place| dem.height_at(place, detail_m)).collect();
        assert_eq!(dem.heights(&grid, detail_m), points);
    }
}

#[test]
fn coarse_detail_leaves_out_fine_relief_and_keeps_the_rest() {
    let dem = dem(raster([257, 129], |x, z| 0.5 * x + 50.25 * ((x + z) % 2.0)), [10.0, 20.0]);
    assert!((dem.height_at([1280.0, 1280.0], 120.0) - (64.0 + 25.125)).abs() < 0.01);
    assert_eq!(dem.height_at([1280.0, 1280.0], 30.0), 64.0);
}

#[test]
fn the_ground_goes_on_beyond_the_edge_without_a_step_or_a_streak() {
    let mut rng = Rng::with_seed(3);
    let dem = dem(raster([65, 65], |_, _| 100.0 * rng.f64()), [10.0; 2]);
    assert_eq!(dem.bounds(), [[0.0; 2], [640.0; 2]]);
    assert!(steepest(&dem.heights(&Grid::new([600.0, 333.0], 0.05, 40_000, 1), 1.0)) < 1.0);
    let roughness = |x: f64| steepest(&dem.heights(&Grid::new([x, 0.0], 5.0, 1, 129), 1.0));
    assert!(roughness(840.0) < roughness(640.0) / 20.0);
    assert_eq!(dem.height_at([1.0e11, -1.0e11], 1.0), dem.height_at([-1.0e6, 0.0], 1.0e7));
}

/// Saved worlds rest on these bits. A better method needs a new setting.
#[test]
fn filled_and_smoothed_heights_keep_their_bits() {
    let file = raster([90, 150], |x, z| {
        let is_void = libm::hypot(x - 30.0, z - 60.0) < 17.0 || z > 140.0;
        if is_void { f64::NAN } else { (3.0 * hills(3.0 * x, z) - 125.0).round() }
    });
    let (dem, grid) = (dem(file, [12.5, 30.0]), Grid::new([-301.0, -299.0], 17.3, 100, 300));
    let heights = [dem.heights(&grid, 1.0), dem.heights(&grid, 200.0), dem.exact_heights(&grid, 1.0)];
    let digest = |heights: Vec<f32>| crc32fast::hash(bytemuck::cast_slice(&heights));
    assert_eq!(heights.map(digest), [3_646_406_629, 3_804_271_262, 3_968_933_919]);
}
