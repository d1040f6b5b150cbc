//! Numbers and names as text for the interface.

use crate::explorer::files::AutosaveFile;
use crate::explorer::rounding::three_digits;

const MAX_NAME_CHARS: usize = 40;

/// "value-linear" becomes "Value linear".
pub(super) fn sentence_case(word: &str) -> String {
    capitalised(&word.replace(['-', '_'], " "))
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Such as "850 m" or "8.19 km".
pub(super) fn distance(metres: f64) -> String {
    if metres.abs() < 1000.0 {
        format!("{} m", three_digits(metres))
    } else {
        format!("{} km", three_digits(metres / 1000.0))
    }
}

/// A whole number with spaces between its thousands, such as "12 500".
pub(super) fn thousands(number: f64) -> String {
    let digits = format!("{:.0}", number.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if number < -0.5 { "-" } else { "" }, groups.join(" "))
}

/// Such as "Alps, 5 min ago".
pub(super) fn autosave_label(file: &AutosaveFile) -> String {
    let age = match file.modified.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    };
    let name: String = file.name.chars().take(MAX_NAME_CHARS).collect();
    format!("{}, {age}", if name.is_empty() { "Untitled" } else { &name })
}
