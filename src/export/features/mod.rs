//! Rivers, lakes, coasts and roads as GeoJSON.
//!
//! A position is `[east, north, height]` in the world's metres, so the file lies over a GeoTIFF of the same land.

pub(super) mod lines;
mod rivers;
mod shores;

use std::io::Write;

use glam::{DVec2, DVec3, Vec3Swizzles};
use serde_json::{Value, json};

use super::atomic::Staged;
use super::error::ExportError;
use super::ground::Ground;
use super::output::Output;
use super::progress::{Progress, SAMPLING_WORK};
use crate::erosion::CentrePoint;
use crate::terrain::{Cancel, Cancelled};
use crate::world::Tool;
use shores::{Lake, Shores};

/// Without it GDAL, and so QGIS, would take the metres for degrees.
const COORDINATE_SYSTEM: &str =
    r#"LOCAL_CS["Farhills",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]"#;
/// A drawn line has a point at least every this many cells, so that its heights follow the ground.
const DRAWN_SPACING_CELLS: f64 = 2.0;

pub(super) fn write(ground: &Ground, output: &Output, progress: &Progress) -> Result<Staged, ExportError> {
    let cancel = &progress.cancel;
    let (rivers, roads) = (rivers::trace(ground, cancel)?, roads(ground, cancel)?);
    let Shores { lakes, coasts } = Shores::trace(ground.terrain, &ground.area, cancel)?;
    progress.advance(ground.area.len() * (SAMPLING_WORK + 1));
    let features = (rivers.iter().map(|line| centre_line("river", line)))
        .chain(lakes.iter().map(lake))
        .chain(coasts.iter().map(|line| feature("LineString", positions(line), json!({"kind": "coast"}))))
        .chain(roads.iter().map(|line| centre_line("road", line)));
    let file = Staged::written_by(&output.path, |out| {
        let crs = json!({"type": "name", "properties": {"name": COORDINATE_SYSTEM}});
        write!(out, r#"{{"type":"FeatureCollection","crs":{crs},"features":["#)?;
        for (index, feature) in features.enumerate() {
            write!(out, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n]}}")
    });
    file.map_err(ExportError::writing(&output.path))
}

/// The points of a line, each with its height in metres.
type Levelled = Vec<(CentrePoint, f32)>;

fn roads(ground: &Ground, cancel: &Cancel) -> Result<Vec<Levelled>, Cancelled> {
    let roads = lines::drawn(ground, Tool::Road, DRAWN_SPACING_CELLS);
    let on_ground = lines::with_footings(ground, roads, cancel)?.into_iter();
    Ok(on_ground
        .map(|road| road.into_iter().map(|(point, footing)| (point, footing.surface_m)).collect())
        .collect())
}

fn feature(geometry: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": geometry, "coordinates": coordinates}})
}

/// To the millimetre. Adding zero turns -0 into 0.
fn rounded(metres: impl Into<f64>) -> f64 {
    (metres.into() * 1000.0).round() / 1000.0 + 0.0
}

fn positions(line: &[DVec3]) -> Value {
    line.iter().map(|point| json!([point.x, -point.z, point.y].map(rounded))).collect()
}

fn centre_line(kind: &str, line: &Levelled) -> Value {
    let widths_m: Vec<_> = line.iter().map(|(point, _)| rounded(point.width_m)).collect();
    let mean_m = widths_m.iter().sum::<f64>() / widths_m.len() as f64;
    let mut properties = json!({"kind": kind, "width_m": rounded(mean_m)});
    if kind == "river" {
        let area_m2 = line.iter().map(|(point, _)| point.area_m2).fold(0.0, f32::max);
        properties["widths_m"] = json!(widths_m);
        properties["drainage_m2"] = json!((area_m2 > 0.0).then(|| f64::from(area_m2).round()));
    }
    let points =
        line.iter().map(|(point, height_m)| DVec3::new(point.place.x, (*height_m).into(), point.place.y));
    feature("LineString", positions(&points.collect::<Vec<_>>()), properties)
}

fn lake(lake: &Lake) -> Value {
    let shore = &lake.rings[0];
    let mut levels_m: Vec<_> = shore.iter().map(|point| point.y).collect();
    let level_m = *levels_m.select_nth_unstable_by(shore.len() / 2, f64::total_cmp).1;
    let area_m2: f64 = lake.rings.iter().map(|ring| signed_area_m2(ring)).sum();
    let properties = json!({"kind": "lake", "level_m": rounded(level_m), "area_m2": area_m2.round()});
    feature("Polygon", lake.rings.iter().map(|ring| positions(ring)).collect(), properties)
}

/// Positive for a ring that runs anticlockwise on the map.
fn signed_area_m2(ring: &[DVec3]) -> f64 {
    let from_first = |point: DVec3| -> DVec2 { (point - ring[0]).xz() };
    ring.windows(2).map(|side| from_first(side[1]).perp_dot(from_first(side[0]))).sum::<f64>() / 2.0
}
