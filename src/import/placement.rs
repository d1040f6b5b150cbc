//! The cell on the ground, the orientation and the latitude of a raster, from its place on a map.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use libm::{atan, atan2, cos, hypot, sin, sinh};

use crate::raster::{Crs, Georeference};

/// The WGS 84 ellipsoid: its equatorial radius and squared eccentricity.
const EARTH_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
const MEAN_DEGREE_M: f64 = 111_000.0;
/// On a map that names no system and fits on the globe, cells under the first size are degrees, and cells
/// from the second are metres. Those between could be either.
const DOUBTFUL_CELLS: [f64; 2] = [0.01, 1.0];
const LEAST_NOTED_TURN_DEG: f64 = 0.5;
const MAX_TILE_ZOOM: u32 = 24;

#[derive(Default)]
pub(super) struct Placement {
    /// `[east, south]`, if the file decides it.
    pub(super) cell_m: Option<[f64; 2]>,
    /// At the raster's middle.
    pub(super) latitude_deg: Option<f64>,
    pub(super) is_south_first: bool,
    pub(super) is_east_first: bool,
    pub(super) warnings: Vec<String>,
}

impl Placement {
    pub(super) fn of(map: &Georeference, size: [usize; 2]) -> Self {
        let size = size.map(|side| side as f64);
        let [_, northing] = map.at(size.map(|side| side / 2.0));
        let mut warnings = Vec::new();
        let crs = map.crs.or_else(|| guess_crs(map, size));
        if map.crs.is_none() && crs == Some(Crs::Geographic) {
            warnings.push(
                "the file names no coordinate system, so its small cell was taken to be in degrees".into(),
            );
        }
        let (unit_m, latitude_deg) = match crs {
            Some(Crs::Geographic) => (degree_m(northing), Some(northing)),
            Some(Crs::Mercator) => {
                let latitude = atan(sinh(northing / EARTH_RADIUS_M));
                ([cos(latitude); 2], Some(latitude.to_degrees()))
            }
            Some(Crs::Projected { unit_m, origin }) => {
                let from_origin_deg =
                    |false_northing: f64| (northing - false_northing) * unit_m / MEAN_DEGREE_M;
                (
                    [unit_m; 2],
                    origin.map(|origin| origin.latitude_deg + from_origin_deg(origin.false_northing)),
                )
            }
            None => ([1.0; 2], None),
        };
        let [across, down] =
            [map.column_step, map.row_step].map(|step| [step[0] * unit_m[0], step[1] * unit_m[1]]);
        // Rows that run west are reversed. Then the order of the rows is chosen so that the land is not mirrored.
        let is_east_first = across[0] < 0.0;
        let across = if is_east_first { across.map(|metres| -metres) } else { across };
        let is_south_first = across[0] * down[1] - across[1] * down[0] > 0.0;
        let turn_deg = atan2(across[1], across[0]).to_degrees();
        if turn_deg.abs() >= LEAST_NOTED_TURN_DEG {
            warnings.push(format!(
                "the raster is rotated; its rows were laid west to east, which turns north by {turn_deg:.1}°"
            ));
        }
        let cell_m = [across, down].map(|[east, north]| hypot(east, north));
        Self {
            cell_m: Some(cell_m).filter(|cell_m| crs.is_some() && cell_m.iter().all(|side| side.is_normal())),
            latitude_deg: latitude_deg
                .filter(|degrees| degrees.abs() <= 90.0)
                .map(|degrees| (degrees * 100.0).round() / 100.0),
            is_south_first,
            is_east_first,
            warnings,
        }
    }

    /// For a web map's tile, if its path ends in `zoom/x/y.png`, `zoom-x-y.png` or `zoom_x_y.png`.
    pub(super) fn of_tile(path: &Path, size: [usize; 2]) -> Option<Self> {
        let path = std::path::absolute(path).ok()?.with_extension("");
        let mut numbers = path.to_str()?.trim_end_matches("@2x").rsplit(['/', '\\', '-', '_']);
        let mut next = || numbers.next()?.parse::<u32>().ok();
        let (y, x, zoom) = (next()?, next()?, next()?);
        if zoom > MAX_TILE_ZOOM || x.max(y) >> zoom != 0 {
            return None;
        }
        let tile_m = TAU * EARTH_RADIUS_M / f64::from(1_u32 << zoom);
        let corner =
            [f64::from(x) * tile_m - PI * EARTH_RADIUS_M, PI * EARTH_RADIUS_M - f64::from(y) * tile_m];
        Some(Self::of(
            &Georeference::north_up(corner, size.map(|side| tile_m / side as f64), Some(Crs::Mercator)),
            size,
        ))
    }
}

/// The length of a degree of `[longitude, latitude]`.
fn degree_m(latitude_deg: f64) -> [f64; 2] {
    let latitude = latitude_deg.to_radians();
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sin(latitude) * sin(latitude);
    let prime_vertical_m = EARTH_RADIUS_M / flattening.sqrt();
    [prime_vertical_m * cos(latitude), prime_vertical_m * (1.0 - ECCENTRICITY_SQUARED) / flattening]
        .map(f64::to_radians)
}

fn guess_crs(map: &Georeference, size: [f64; 2]) -> Option<Crs> {
    let cell = hypot(map.column_step[0], map.column_step[1]);
    let corners = [[0.0; 2], [0.0, size[1]], size].map(|corner| map.at(corner));
    let fits_globe =
        corners.iter().all(|[east, north]| east.abs() <= 360.0 + cell && north.abs() <= 90.0 + cell);
    // Local surveys and terrain tools count from a corner.
    let starts_at_zero = corners.iter().flatten().filter(|coordinate| coordinate.abs() < cell).count() >= 3;
    if fits_globe && cell < DOUBTFUL_CELLS[0] {
        Some(Crs::Geographic)
    } else if fits_globe && cell < DOUBTFUL_CELLS[1] && !starts_at_zero {
        None
    } else {
        Some(Crs::Projected { unit_m: 1.0, origin: None })
    }
}
