//! Why a world could not be read or changed.

use std::{
    fmt,
    path::{Path, PathBuf},
};

/// Bad input, with the file, line and key where they are known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorldError {
    file: Option<PathBuf>,
    line: Option<usize>,
    key: Option<String>,
    cause: String,
    is_raster_lost: bool,
}

impl WorldError {
    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The key at fault.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, key: None, cause: cause.into(), is_raster_lost: false }
    }

    /// Whether the world's raster is missing or has changed, so that another `source.file` may mend it.
    pub fn is_raster_lost(&self) -> bool {
        self.is_raster_lost
    }

    /// The world's raster is the right file, but cannot be used.
    pub(crate) fn bad_raster(cause: String) -> Self {
        Self::new(cause).for_key("source.file")
    }

    pub(crate) fn lost_raster(cause: String) -> Self {
        Self { is_raster_lost: true, ..Self::bad_raster(cause) }
    }

    pub(super) fn for_key(self, key: &str) -> Self {
        Self { key: Some(excerpt(key)), ..self }
    }

    /// Points at the line that holds byte `offset` of `text`.
    pub(super) fn at(self, text: &[u8], offset: usize) -> Self {
        let breaks = text.iter().take(offset).filter(|&&byte| byte == b'\n').count();
        Self { line: Some(breaks + 1), ..self }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }

    pub(super) fn unknown_key<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let cause = match nearest(key, known) {
            Some(right) if right.eq_ignore_ascii_case(key) => {
                format!("keys are written in lower case, not capitals; did you mean `{right}`?")
            }
            Some(right) => format!("unknown key; did you mean `{right}`?"),
            None => "unknown key; `farhills show` lists them all".into(),
        };
        Self::new(cause).for_key(key)
    }
}

/// The known name most like `typed` by Damerau-Levenshtein distance, if any is close.
/// A right name in the wrong table counts.
pub(super) fn nearest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    /// Likeness runs from 0 to 1.
    const MIN_LIKENESS: f64 = 0.5;
    /// These sum to less than 1, so that a match of the whole key beats a match of its last part.
    const LEAF_WEIGHT: f64 = 0.85;
    const WHOLE_WEIGHT: f64 = 0.1;
    let typed = excerpt(typed).to_lowercase();
    let leaf = |key: &str| key.rsplit('.').next().unwrap_or(key).to_owned();
    let likeness = |name: &str| {
        let whole = strsim::normalized_damerau_levenshtein(&typed, name);
        let of_leaves = strsim::normalized_damerau_levenshtein(&leaf(&typed), &leaf(name));
        whole.max(LEAF_WEIGHT * of_leaves + WHOLE_WEIGHT * whole)
    };
    let scored = known.map(|name| (likeness(name), name));
    scored
        .filter(|(score, _)| *score >= MIN_LIKENESS)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, name)| name)
}

/// Replaces control characters other than line ends, which a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}

/// Users' text made fit for a message: short, printable and on one line.
pub(super) fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 80;
    let more = text.chars().nth(MAX_CHARS).map(|_| '…');
    printable(&text.chars().take(MAX_CHARS).chain(more).collect::<String>()).replace('\n', "\u{fffd}")
}

impl fmt::Display for WorldError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(key) = &self.key {
            write!(out, "{key}: ")?;
        }
        out.write_str(&self.cause)
    }
}

impl std::error::Error for WorldError {}
