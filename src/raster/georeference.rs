//! Where a raster lies on the Earth, as far as its cell and latitude depend on that.

pub(crate) const FOOT_M: f64 = 0.3048;
pub(super) const US_SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;

/// The affine transform from columns and rows to `[east, north]` on the file's map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Georeference {
    /// The outer corner of the first sample's cell.
    pub(crate) corner: [f64; 2],
    pub(crate) column_step: [f64; 2],
    pub(crate) row_step: [f64; 2],
    pub(crate) crs: Option<Crs>,
}

impl Georeference {
    /// `cell` is `[east, south]`.
    pub(crate) fn north_up(corner: [f64; 2], cell: [f64; 2], crs: Option<Crs>) -> Self {
        Self { corner, column_step: [cell[0], 0.0], row_step: [0.0, -cell[1]], crs }
    }

    /// The map's coordinates at a number of columns and rows from the corner.
    pub(crate) fn at(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + column * self.column_step[axis] + row * self.row_step[axis])
    }
}

/// A kind of coordinate reference system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Crs {
    /// Degrees of longitude and latitude.
    Geographic,
    /// Metres that are true only at the equator, as on web maps.
    Mercator,
    /// Any other projection, taken to be true to scale.
    Projected { unit_m: f64, origin: Option<ProjectionOrigin> },
}

/// A latitude, and the northing that a projection gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ProjectionOrigin {
    pub(crate) latitude_deg: f64,
    /// In the projection's unit.
    pub(crate) false_northing: f64,
}

impl Crs {
    /// Reads well-known text (WKT), as in a `.prj` file, or the older ESRI form with one key a line.
    pub(super) fn from_prj(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace([' ', '\t', '-', '_'], "");
        let has_any = |words: &[&str]| words.iter().any(|word| text.contains(word));
        if has_any(&["pseudomercator", "webmercator", "mercatorauxiliarysphere", "worldmercator"]) {
            Some(Self::Mercator)
        } else if let Some(start) = text.find("projcs[").or_else(|| text.find("projcrs[")) {
            let projection = text[start..].split("vertcs[").next()?.split("vertcrs[").next()?;
            let parameter = |names: &[&str]| names.iter().find_map(|name| number_after(projection, name));
            let latitude_deg =
                parameter(&["latitudeoforigin\"", "latitudeofcenter\"", "latitudeofnaturalorigin\""]);
            let false_northing = parameter(&["falsenorthing\""]).unwrap_or(0.0);
            // The units of angles come before the unit of the axes.
            let unit_m =
                projection.rfind("unit[").and_then(|start| number_after(&projection[start..], "\","));
            Some(Self::Projected {
                unit_m: unit_m.unwrap_or(1.0),
                origin: latitude_deg.map(|latitude_deg| ProjectionOrigin { latitude_deg, false_northing }),
            })
        } else if has_any(&["geogcs[", "geogcrs[", "projectiongeographic"]) {
            Some(Self::Geographic)
        } else {
            let is_in_feet = text.lines().any(|line| line.starts_with("unitsfeet"));
            let unit_m = if is_in_feet { US_SURVEY_FOOT_M } else { 1.0 };
            text.starts_with("projection").then_some(Self::Projected { unit_m, origin: None })
        }
    }
}

/// The unit of height that a `.prj` file names, in metres.
pub(super) fn height_unit_from_prj(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase().replace([' ', '\t', '_'], "");
    let vertical = text.split_once("vertcs[").or_else(|| text.split_once("vertcrs["));
    match vertical {
        Some((_, vertical)) => number_after(vertical.split_once("unit[")?.1, "\","),
        None => unit_named(text.lines().find_map(|line| line.strip_prefix("zunits"))?),
    }
}

fn number_after(text: &str, label: &str) -> Option<f64> {
    let rest = text.split_once(label)?.1.trim_start_matches(',');
    rest.split([',', ']']).next()?.trim().parse().ok()
}

/// The length of a unit in metres, by any of its usual names.
pub(super) fn unit_named(name: &str) -> Option<f64> {
    match name.trim().to_ascii_lowercase().replace([' ', '_', '-'], "").as_str() {
        "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "ft" | "foot" | "feet" => Some(FOOT_M),
        "ftus" | "usft" | "footus" | "ussurveyfoot" | "ussurveyfeet" => Some(US_SURVEY_FOOT_M),
        "cm" => Some(0.01),
        _ => None,
    }
}
