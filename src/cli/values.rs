//! Reads the values of options.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::export::{MAX_POSITION_M, check_cell};
use crate::terrain::PlaceKind;
use crate::world::SourceEncoding;

/// A place on the map, perhaps with a height. In metres.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: Option<f64>,
    pub(super) z: f64,
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{text:?} is not a finite number such as -512 or 0.5"))
}

fn number_list(text: &str) -> Result<Vec<f64>, String> {
    text.split(',').map(number).collect()
}

pub(super) fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let wrong_count =
        |found: Vec<f64>| format!("expected {COUNT} numbers with commas between them, not {}", found.len());
    number_list(text)?.try_into().map_err(wrong_count)
}

pub(super) fn point(text: &str) -> Result<Point, String> {
    let list = number_list(text)?;
    if list.iter().any(|metres| metres.abs() > MAX_POSITION_M) {
        return Err(format!("the point must lie within {MAX_POSITION_M} m of the middle of the world"));
    }
    match list[..] {
        [x, z] => Ok(Point { x, y: None, z }),
        [x, y, z] => Ok(Point { x, y: Some(y), z }),
        _ => Err("expected X,Z or X,Y,Z".into()),
    }
}

pub(super) fn map_point(text: &str) -> Result<[f64; 2], String> {
    numbers::<2>(text).and_then(|place| point(text).map(|_| place))
}

pub(super) fn place_kind() -> impl TypedValueParser<Value = PlaceKind> {
    PossibleValuesParser::new(PlaceKind::ALL.iter().map(|kind| kind.name())).try_map(|name| {
        let kind = PlaceKind::ALL.iter().find(|kind| kind.name().eq_ignore_ascii_case(&name));
        kind.copied().ok_or("there is no such kind of place")
    })
}

pub(super) fn encoding() -> impl TypedValueParser<Value = SourceEncoding> {
    PossibleValuesParser::new(["terrarium", "mapbox"]).map(|name| {
        if name.eq_ignore_ascii_case("mapbox") { SourceEncoding::Mapbox } else { SourceEncoding::Terrarium }
    })
}

pub(super) fn cell(text: &str) -> Result<f64, String> {
    let cell_m = number(text)?;
    check_cell(cell_m).map(|()| cell_m)
}

/// A number too large for a `u32` becomes the maximum, so that the later check names the real limit.
fn count(text: &str) -> Option<u32> {
    let digits = text.trim();
    (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(u32::MAX))
}

/// `N` or `WxH`.
pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let (across, down) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let size = count(across).zip(count(down)).map(Into::into);
    size.ok_or_else(|| "expected a whole number, or two with an x between them".into())
}

pub(super) fn tile(text: &str) -> Result<[u32; 2], String> {
    let tile = text.split_once(',').and_then(|(column, row)| Some([count(column)?, count(row)?]));
    tile.ok_or_else(|| "expected a column and a row, such as 2,0".into())
}

pub(super) fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as noise.scale=4000")?;
    Ok((key.to_owned(), value.to_owned()))
}
