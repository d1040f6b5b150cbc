//! The tags that GeoTIFF and GDAL add to a TIFF. One that is malformed counts as absent.

use std::io::{Read, Seek};
use std::ops::RangeInclusive;

use tiff::{TiffError, decoder::Decoder, tags::Tag};

use crate::raster::georeference::{
    Crs, FOOT_M, Georeference, ProjectionOrigin, US_SURVEY_FOOT_M, unit_named,
};
use crate::raster::header::Header;

const GDAL_METADATA: Tag = Tag::Unknown(42_112);
const TAGS: [Tag; 8] = [
    Tag::ModelPixelScaleTag,
    Tag::ModelTiepointTag,
    Tag::ModelTransformationTag,
    Tag::GeoKeyDirectoryTag,
    Tag::GeoDoubleParamsTag,
    Tag::GeoAsciiParamsTag,
    GDAL_METADATA,
    Tag::GdalNodata,
];

// The numbers of GeoKeys.
const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
/// Of a natural origin, a false origin and a centre.
const ORIGIN_LATITUDES: [u16; 3] = [3081, 3085, 3089];
const ORIGIN_NORTHINGS: [u16; 3] = [3083, 3087, 3091];

const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;

// EPSG codes.
const UNITS_M: [(u16, f64); 4] = [(9001, 1.0), (9002, FOOT_M), (9003, US_SURVEY_FOOT_M), (9036, 1000.0)];
/// NGVD29 and NAVD88 in feet. Other vertical systems are in metres, unless their name says otherwise.
const VERTICAL_CRS_UNITS_M: [(u16, f64); 3] =
    [(5702, US_SURVEY_FOOT_M), (6360, US_SURVEY_FOOT_M), (8228, FOOT_M)];
const MERCATORS: [u16; 3] = [3857, 3785, 3395];
/// On WGS 84, NAD27, NAD83 and ETRS89.
const UTM_NORTH: [RangeInclusive<u16>; 4] =
    [32_601..=32_660, 26_701..=26_722, 26_901..=26_923, 25_828..=25_838];
const UTM_SOUTH: RangeInclusive<u16> = 32_701..=32_760;
const UTM_SOUTH_EQUATOR_M: f64 = 1.0e7;

/// Tags often come last. A file that is cut short among them would get the wrong cell, scale or voids.
pub(super) fn check_whole(decoder: &mut Decoder<impl Read + Seek>) -> Result<(), TiffError> {
    TAGS.into_iter().try_for_each(|tag| match decoder.find_tag(tag) {
        Err(error @ TiffError::IoError(_)) => Err(error),
        _ => Ok(()),
    })
}

pub(super) fn text(decoder: &mut Decoder<impl Read + Seek>, tag: Tag) -> Option<String> {
    decoder.get_tag_ascii_string(tag).ok()
}

/// Adds the place, scale and unit of the first band to `header`.
pub(super) fn describe(decoder: &mut Decoder<impl Read + Seek>, header: &mut Header) {
    let keys = GeoKeys {
        directory: decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default(),
        numbers: decoder.get_tag_f64_vec(Tag::GeoDoubleParamsTag).unwrap_or_default(),
        citations: text(decoder, Tag::GeoAsciiParamsTag).unwrap_or_default(),
    };
    header.georeference = transform(decoder, keys.crs());

    let metadata = text(decoder, GDAL_METADATA).unwrap_or_default();
    let [scale, offset] =
        ["scale", "offset"].map(|role| band_item(&metadata, role)?.trim().parse::<f64>().ok());
    header.calibration = scale.or(offset).map(|_| [scale.unwrap_or(1.0), offset.unwrap_or(0.0)]);
    header.height_unit_m =
        band_item(&metadata, "unittype").and_then(unit_named).or_else(|| keys.height_unit_m());
}

fn transform(decoder: &mut Decoder<impl Read + Seek>, crs: Option<Crs>) -> Option<Georeference> {
    let [matrix, scale, tie_point] =
        [Tag::ModelTransformationTag, Tag::ModelPixelScaleTag, Tag::ModelTiepointTag]
            .map(|tag| decoder.get_tag_f64_vec(tag).unwrap_or_default());
    if let [a, b, _, east, c, d, _, north, ..] = matrix[..] {
        return Some(Georeference { corner: [east, north], column_step: [a, c], row_step: [b, d], crs });
    }
    let cell = *scale.first_chunk()?;
    let [column, row, _, east, north] = tie_point.first_chunk().copied().unwrap_or_default();
    Some(Georeference::north_up([east - column * cell[0], north + row * cell[1]], cell, crs))
}

/// The text of the first band's `<Item sample="0" role="…">` in GDAL's XML.
fn band_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    metadata.split("<Item").find_map(|item| {
        let (attributes, rest) = item.split_once('>')?;
        let is_wanted =
            attributes.contains("sample=\"0\"") && attributes.contains(&format!("role=\"{role}\""));
        rest.split('<').next().filter(|_| is_wanted)
    })
}

struct GeoKeys {
    /// After a header of four numbers, each key has four: its number, a tag or 0, a count, and a value or index.
    directory: Vec<u16>,
    numbers: Vec<f64>,
    /// The names of the systems, such as `NAD83 / Ohio North (ftUS) + NAVD88 height|NAD83|`.
    citations: String,
}

impl GeoKeys {
    fn entry(&self, key: u16, tag: u16) -> Option<u16> {
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        entries.find(|entry| entry[..2] == [key, tag]).map(|entry| entry[3])
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.entry(key, 0)
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers.get(usize::from(self.entry(key, Tag::GeoDoubleParamsTag.to_u16())?)).copied()
    }

    fn unit_m(&self, key: u16, units_m: &[(u16, f64)]) -> Option<f64> {
        let code = self.code(key)?;
        units_m.iter().find(|(known, _)| *known == code).map(|&(_, unit_m)| unit_m)
    }

    /// The unit in brackets after the name of the horizontal (0) or the vertical (1) system.
    fn cited_unit_m(&self, system: usize) -> Option<f64> {
        let name = self.citations.split('|').next()?.split(" + ").nth(system)?;
        unit_named(name.strip_suffix(')')?.rsplit_once('(')?.1)
    }

    fn crs(&self) -> Option<Crs> {
        let code = self.code(PROJECTED_CRS);
        let implied = code.map(|_| PROJECTED_MODEL).or(self.code(GEOGRAPHIC_CRS).map(|_| GEOGRAPHIC_MODEL));
        // ESRI's tools cite a whole WKT, and may give no code.
        let cited = Crs::from_prj(&self.citations);
        match self.code(MODEL_TYPE).or(implied)? {
            GEOGRAPHIC_MODEL => Some(Crs::Geographic),
            _ if code.is_some_and(|code| MERCATORS.contains(&code)) || cited == Some(Crs::Mercator) => {
                Some(Crs::Mercator)
            }
            PROJECTED_MODEL => {
                let unit_m = self.unit_m(LINEAR_UNIT, &UNITS_M).or(self.number(LINEAR_UNIT_SIZE));
                let cited_origin =
                    if let Some(Crs::Projected { origin, .. }) = cited { origin } else { None };
                Some(Crs::Projected {
                    unit_m: unit_m.or_else(|| self.cited_unit_m(0)).unwrap_or(1.0),
                    origin: self.projection_origin().or(cited_origin),
                })
            }
            _ => cited,
        }
    }

    fn projection_origin(&self) -> Option<ProjectionOrigin> {
        let any_of = |keys: [u16; 3]| keys.into_iter().find_map(|key| self.number(key));
        let (latitude_deg, false_northing) = match self.code(PROJECTED_CRS) {
            Some(code) if UTM_NORTH.iter().any(|zones| zones.contains(&code)) => (0.0, 0.0),
            Some(code) if UTM_SOUTH.contains(&code) => (0.0, UTM_SOUTH_EQUATOR_M),
            _ => (any_of(ORIGIN_LATITUDES)?, any_of(ORIGIN_NORTHINGS).unwrap_or(0.0)),
        };
        Some(ProjectionOrigin { latitude_deg, false_northing })
    }

    fn height_unit_m(&self) -> Option<f64> {
        let stated =
            self.unit_m(VERTICAL_UNIT, &UNITS_M).or(self.unit_m(VERTICAL_CRS, &VERTICAL_CRS_UNITS_M));
        stated.or_else(|| self.cited_unit_m(1)).or(self.code(VERTICAL_CRS).map(|_| 1.0))
    }
}
