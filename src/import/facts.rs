//! Decides how a raster is read and placed, or which facts about it are missing.

use std::path::Path;

use super::error::{Fact, ImportError};
use super::options::{HeightUnit, ImportOptions};
use super::placement::Placement;
use super::sidecar::{self, Sidecar};
use crate::raster::{Crs, FOOT_M, Header, Raster, RasterError, RasterFile, formats};
use crate::world::{SourceEncoding, SourceFormat, SourceMode, SourceSettings, absolute_text};

/// The longer side of a sketch that has no cell.
const SKETCH_EXTENT_M: f64 = 64_000.0;
/// What black and white mean in a sketch. The darkest sixteenth is sea.
const SKETCH_RANGE_M: [f64; 2] = [-200.0, 3000.0];
/// Floats within these are shares of a range, from 0 to 1. Filters may have pushed some a little beyond.
const SHARES: [f32; 2] = [-0.25, 1.25];

/// A decoded raster, and the settings that decode it again.
pub(super) struct Reading {
    pub(super) source: SourceSettings,
    pub(super) raster: Raster,
    /// The lowest and highest ground, above the sea.
    pub(super) range_m: [f64; 2],
    pub(super) latitude_deg: Option<f64>,
    pub(super) is_own_export: bool,
    pub(super) warnings: Vec<String>,
}

pub(super) fn read(path: &Path, options: &ImportOptions) -> Result<Reading, ImportError> {
    if options.range.is_some_and(|[low, high]| low >= high) {
        return Err(ImportError::refused(path, "needs a range whose first height is below its second"));
    }
    let mut file = RasterFile::open(path).map_err(ImportError::reading(path))?;
    let sidecar = Sidecar::of(path)?;
    let (mut source, header) = identify(&mut file, path, options, sidecar.as_ref())?;
    let known = Known { path, options, sidecar: sidecar.as_ref(), header: &header };
    let placement = known.placement();
    let cell_m = known.cell_m(&placement);

    // Only its pixels tell whether a picture is grey. Otherwise, questions come before the slow decoding.
    let needs_cell = cell_m.is_none().then_some(Fact::Cell);
    let missing: Vec<_> = needs_cell.into_iter().chain(known.missing_for_heights()).collect();
    let may_need_encoding = header.has_colour && source.encoding == SourceEncoding::Plain;
    if !missing.is_empty() && !may_need_encoding {
        return Err(ImportError::missing(path, missing));
    }
    let (raster, cell_m) = match (formats::decode(&mut file, &source), cell_m) {
        (Err(RasterError::Coloured), _) => {
            return Err(ImportError::missing(path, [Fact::Encoding].into_iter().chain(needs_cell).collect()));
        }
        (Err(error), _) => return Err(ImportError::reading(path)(error)),
        (Ok(raster), Some(cell_m)) if missing.is_empty() => (raster, cell_m),
        _ => return Err(ImportError::missing(path, missing)),
    };

    let extremes = raster.extremes().ok_or(RasterError::Empty).map_err(ImportError::reading(path))?;
    let mut warnings = placement.warnings;
    [source.scale, source.offset] = known.scale_and_offset(extremes, &mut warnings);
    [source.cell_east, source.cell_south] = cell_m;
    let centred = [0, 1].map(|axis| -0.5 * (header.size[axis] - 1) as f64 * cell_m[axis]);
    [source.x, source.z] = sidecar.as_ref().map_or(centred, |sidecar| sidecar.origin);
    (source.south_first, source.east_first) = (placement.is_south_first, placement.is_east_first);
    source.digest = file.digest().map_err(ImportError::reading(path))?;
    let [one, other] = extremes.map(|value| f64::from(value) * source.scale + source.offset);
    Ok(Reading {
        source,
        raster,
        range_m: [one.min(other), one.max(other)],
        latitude_deg: placement.latitude_deg,
        is_own_export: sidecar.is_some(),
        warnings,
    })
}

/// The settings that decode the file, and its header.
fn identify(
    file: &mut RasterFile,
    path: &Path,
    options: &ImportOptions,
    sidecar: Option<&Sidecar>,
) -> Result<(SourceSettings, Header), ImportError> {
    let refused = |cause: &str| ImportError::refused(path, cause);
    if file.bytes == 0 {
        return Err(refused("is empty"));
    }
    let format = formats::detect(file, path).map_err(ImportError::reading(path))?;
    let mut source = SourceSettings {
        file: absolute_text(path).ok_or_else(|| refused("has a path that is not Unicode; rename it"))?,
        format: format
            .ok_or_else(|| refused("is not a GeoTIFF, PNG, EXR, .hgt, .asc, .r16, .raw or .r32 file"))?,
        mode: if options.is_sketch { SourceMode::Sketch } else { SourceMode::Survey },
        ..SourceSettings::default()
    };
    let stated_size = options.size.or(sidecar.map(|sidecar| [sidecar.width, sidecar.height]));
    if matches!(source.format, SourceFormat::R16 | SourceFormat::R32) {
        (source.format, source.columns) = raw_layout(path, source.format, file.bytes, stated_size)?;
    }
    let mut header = formats::header(file, path, &source).map_err(ImportError::reading(path))?;
    let [width, height] = header.size;
    if let Some([columns, rows]) = stated_size.filter(|size| size.map(|side| side as usize) != header.size) {
        let witness = if options.size.is_some() { "the size given" } else { "its .json sidecar's size" };
        return Err(refused(&format!("has {width} x {height} samples, but {witness} is {columns} x {rows}")));
    }
    if let Some(prj) = sidecar::prj_of(path) {
        header.add_prj(&prj);
    }
    source.encoding = match options.encoding {
        Some(_) if !header.has_colour => return Err(refused("has no colours, so it takes no encoding")),
        Some(encoding) => encoding,
        None if options.is_sketch && (header.has_colour || source.format == SourceFormat::Png) => {
            SourceEncoding::Painted
        }
        None => SourceEncoding::Plain,
    };
    Ok((source, header))
}

/// The format and the columns of a file with no header. Without a stated size, it must be square.
fn raw_layout(
    path: &Path,
    format: SourceFormat,
    bytes: u64,
    size: Option<[u32; 2]>,
) -> Result<(SourceFormat, u32), ImportError> {
    let may_be_either = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("raw"));
    let layouts = [(SourceFormat::R16, 2), (SourceFormat::R32, 4)].into_iter();
    let fitting =
        layouts.filter(|layout| may_be_either || layout.0 == format).find_map(|(format, sample_bytes)| {
            let [columns, rows] = size.unwrap_or([(bytes / sample_bytes).isqrt() as u32; 2]);
            let needed_bytes = (u64::from(columns) * u64::from(rows)).checked_mul(sample_bytes);
            (needed_bytes == Some(bytes)).then_some((format, columns))
        });
    match (fitting, size) {
        (Some(layout), _) => Ok(layout),
        (None, Some([columns, rows])) => Err(ImportError::refused(
            path,
            format!("has {bytes} bytes, which do not fit a size of {columns} x {rows}"),
        )),
        (None, None) => Err(ImportError::missing(path, vec![Fact::Size])),
    }
}

/// All that is known of a raster before its samples are read.
struct Known<'a> {
    path: &'a Path,
    options: &'a ImportOptions,
    sidecar: Option<&'a Sidecar>,
    header: &'a Header,
}

impl Known<'_> {
    fn placement(&self) -> Placement {
        match (self.sidecar, &self.header.georeference) {
            (Some(sidecar), _) => Placement {
                cell_m: Some([sidecar.cell_m; 2]),
                latitude_deg: sidecar.latitude_deg(),
                is_south_first: sidecar.is_south_first(),
                ..Placement::default()
            },
            (None, Some(map)) => Placement::of(map, self.header.size),
            (None, None) if self.header.has_colour && !self.options.is_sketch => {
                Placement::of_tile(self.path, self.header.size).unwrap_or_default()
            }
            (None, None) => Placement::default(),
        }
    }

    fn cell_m(&self, placement: &Placement) -> Option<[f64; 2]> {
        let [width, height] = self.header.size;
        let of_sketch = self.options.is_sketch.then(|| [SKETCH_EXTENT_M / width.max(height) as f64; 2]);
        self.options.cell_m.map(|cell_m| [cell_m; 2]).or(placement.cell_m).or(of_sketch)
    }

    /// The highest code, if values are codes from 0 to it, and not packed heights.
    fn top_code(&self) -> Option<f64> {
        self.header.top_code.filter(|_| self.options.encoding.is_none()).map(f64::from)
    }

    /// Whether anything says that the values are heights. In a survey they are, unless it says otherwise.
    fn has_heights(&self) -> bool {
        let Header { georeference, calibration, height_unit_m, .. } = self.header;
        let is_stated = self.options.units.is_some() || calibration.is_some() || height_unit_m.is_some();
        is_stated || georeference.is_some() || self.options.encoding.is_some()
    }

    fn missing_for_heights(&self) -> Option<Fact> {
        if self.options.range.is_some()
            || self.options.units.is_some()
            || self.options.is_sketch
            || self.sidecar.is_some()
        {
            return None;
        }
        let crs = self.header.georeference.and_then(|map| map.crs);
        let is_map_in_feet =
            matches!(crs, Some(Crs::Projected { unit_m, .. }) if (unit_m / FOOT_M - 1.0).abs() < 0.01);
        if self.top_code().is_some() && !self.has_heights() {
            Some(Fact::Range)
        } else {
            (is_map_in_feet && self.header.height_unit_m.is_none()).then_some(Fact::Units)
        }
    }

    /// A value means `value * scale + offset` metres above the sea. `extremes` are the file's values.
    fn scale_and_offset(&self, extremes: [f32; 2], warnings: &mut Vec<String>) -> [f64; 2] {
        let given_unit_m = self.options.units.map(HeightUnit::metres);
        let are_shares = extremes[0] >= SHARES[0] && extremes[1] <= SHARES[1];
        let [first, last] = match self.top_code() {
            Some(top) => [0.0, top],
            None if are_shares => [0.0, 1.0],
            None => extremes.map(f64::from),
        };
        let spanning = |[low_m, high_m]: [f64; 2]| {
            let scale = if last > first { (high_m - low_m) / (last - first) } else { 0.0 };
            [scale, low_m - first * scale]
        };
        if let Some(range) = self.options.range {
            return spanning(range.map(|height| height * given_unit_m.unwrap_or(1.0)));
        }
        if let Some(&Sidecar { min_m, max_m, sea_level_m, .. }) = self.sidecar {
            let range_m = [min_m - sea_level_m, max_m - sea_level_m];
            return if self.top_code().is_some() { spanning(range_m) } else { [1.0, -sea_level_m] };
        }
        if !self.has_heights() && (are_shares || self.top_code().is_some()) {
            if self.options.is_sketch {
                return spanning(SKETCH_RANGE_M);
            }
            warnings.push(
                "its values lie around 0 to 1, and were taken as metres; a range would stretch them".into(),
            );
        }
        let unit_m = given_unit_m.or(self.header.height_unit_m).unwrap_or(1.0);
        self.header.calibration.unwrap_or([1.0, 0.0]).map(|number| number * unit_m)
    }
}
