//! Reading one setting's value, from a TOML document or as typed.

use toml::{Spanned, de::DeValue};

use super::{decode, error::WorldError, kind::Kind, setting::Setting, value::Value};

impl Setting {
    /// Reads a value as typed on a command line, where words need no quotes.
    pub fn parse(&self, text: &str) -> Result<Value, WorldError> {
        let trimmed = text.trim_matches(decode::is_blank);
        let parsed = DeValue::parse(trimmed).ok().map(Spanned::into_inner);
        match (self.kind, parsed) {
            (Kind::Seed | Kind::Text | Kind::Choice(_) | Kind::Colour, Some(DeValue::String(quoted))) => {
                Ok(Value::Text(quoted.into_owned()))
            }
            (Kind::Seed | Kind::Text, _) => Ok(Value::Text(text.to_owned())),
            (Kind::Choice(_) | Kind::Colour, _) => Ok(Value::Text(trimmed.to_owned())),
            (_, Some(parsed)) => convert(self, &parsed, trimmed),
            // TOML has no `.5` or `8.`, which people type.
            (_, None) => trimmed
                .parse()
                .map(Value::Number)
                .map_err(|_| self.refuse(&format!("`{trimmed}`"), typing_hint(trimmed))),
        }
    }
}

/// Advice on a common typing mistake in a value that does not parse; empty if there is none.
pub(super) fn typing_hint(value: &str) -> &'static str {
    let before_comment = value.split('#').next().unwrap_or(value).trim();
    let is_numeric = |letter: char| letter.is_ascii_digit() || ",.+-".contains(letter);
    if before_comment.contains(',') && before_comment.chars().all(is_numeric) {
        ": write a point instead of a decimal comma, and no thousands separator"
    } else if value.starts_with(['“', '”', '„', '‘', '’', '«']) {
        ": use straight quotes (\") instead of curly ones"
    } else if value.starts_with(['−', '–']) {
        ": use a plain hyphen (-) as the minus sign"
    } else {
        ""
    }
}

pub(super) fn whole_number(value: &DeValue) -> Option<i128> {
    match value {
        DeValue::Integer(whole) => i128::from_str_radix(whole.as_str(), whole.radix()).ok(),
        // Above 2^53 a float no longer says which whole number was meant.
        _ => number(value).filter(|n| n.fract() == 0.0 && n.abs() < 9.0e15).map(|n| n as i128),
    }
}

pub(super) fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(_) => whole_number(value).map(|whole| whole as f64),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}

pub(super) fn points(value: &DeValue) -> Option<Vec<[f64; 2]>> {
    list(value, |point| list(point, number)?.try_into().ok())
}

fn list<T>(value: &DeValue, item: impl Fn(&DeValue) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(|entry| item(entry.get_ref())).collect()
}

/// Converts and checks a TOML value. `written` is its own text, for messages.
pub(super) fn convert(setting: &Setting, value: &DeValue, written: &str) -> Result<Value, WorldError> {
    let text = || value.as_str().map(|text| Value::Text(text.to_owned()));
    let converted = match setting.kind {
        Kind::Number { .. } | Kind::Whole { .. } => number(value).map(Value::Number),
        Kind::Switch => value.as_bool().map(Value::Switch),
        Kind::Shares { .. } => list(value, number).map(Value::Numbers),
        Kind::Curve | Kind::Shifts => points(value).map(Value::Points),
        Kind::Seed => text().or_else(|| whole_number(value).map(|whole| Value::Text(whole.to_string()))),
        Kind::Choice(_) | Kind::Colour | Kind::Text => text(),
    };
    match converted {
        Some(converted) if setting.check(&converted).is_ok() => Ok(converted),
        None if written.contains(['"', '\'']) => Err(setting.refuse(written, ": write it without quotes")),
        _ => Err(setting.refuse(written, "")),
    }
}
