//! Rounds the values that the explorer chooses for the user.

/// Rounds to three significant digits.
pub(super) fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
