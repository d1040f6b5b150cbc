//! Brush strokes: lines drawn on the land, and their limits.

use super::{
    error::{WorldError, excerpt, nearest},
    view::MAX_COORDINATE_M,
};

/// The most strokes in a world.
pub const MAX_STROKES: usize = 10_000;
/// The most points in all its strokes together.
pub const MAX_STROKE_POINTS: usize = 200_000;
/// The longest line.
pub(crate) const MAX_STROKE_LENGTH_M: f64 = 2.0e6;
const MAX_HEIGHT_M: f64 = 20_000.0;

macro_rules! tools {
    ($($variant:ident $name:literal $radius:literal $help:literal,)*) => {
        /// What a [`Stroke`] does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
        #[non_exhaustive]
        pub enum Tool {
            $(#[doc = $help] $variant,)*
        }

        impl Tool {
            /// Every tool.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in a world file.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// One line of help.
            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)* }
            }

            /// The radius of a stroke that gives none, in metres.
            pub fn usual_radius(self) -> f64 {
                match self { $(Self::$variant => $radius,)* }
            }
        }
    };
}

tools! {
    Mountain "mountain" 3000.0 "Raises a range, whose crest gains `height`.",
    Valley "valley" 2000.0 "Sinks the land by `height`. A hollow with no way out holds a lake.",
    Flatten "flatten" 60.0 "Makes the ground level, at exactly `height`.",
    Smooth "smooth" 80.0 "Rounds off whatever is smaller than the brush.",
    River "river" 10.0 "Makes a river run from the first point to the last.",
    Road "road" 4.0 "Lays a graded bed with cuttings and banks, clear of plants.",
    Forest "forest" 200.0 "Plants a forest.",
    Clear "clear" 100.0 "Removes trees, shrubs and boulders.",
}

impl Tool {
    /// The least and the greatest [`Stroke::height`], in metres. None if the tool takes no notice of it.
    pub fn heights(self) -> Option<[f64; 2]> {
        match self {
            Self::Mountain | Self::Valley => Some([0.0, MAX_HEIGHT_M]),
            Self::Flatten => Some([-MAX_HEIGHT_M, 2.0 * MAX_HEIGHT_M]),
            _ => None,
        }
    }

    pub(super) fn named(name: &str) -> Result<Self, WorldError> {
        let names = || Self::ALL.iter().map(|tool| tool.name());
        Self::ALL.iter().copied().find(|tool| tool.name() == name).ok_or_else(|| {
            let hint = nearest(name, names()).map(|name| format!("; did you mean \"{name}\"?"));
            let all = names().collect::<Vec<_>>().join("\", \"");
            refuse(
                "tool",
                format!("must be one of \"{all}\", not \"{}\"{}", excerpt(name), hint.unwrap_or_default()),
            )
        })
    }
}

/// A line drawn with a brush. All lengths are metres.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct Stroke {
    /// What it does.
    pub tool: Tool,
    /// Each is `[x, z]`. A single point is a round dab.
    pub points: Vec<[f64; 2]>,
    /// Half its width: of a range, of a level site, of a river's water or of a road's bed.
    pub radius: f64,
    /// A mountain's gain, a valley's depth, or the level to flatten to.
    pub height: f64,
}

impl Stroke {
    /// The least and the greatest radius, in metres.
    pub const RADII: [f64; 2] = [0.5, 100_000.0];

    /// A stroke through `points`, each `[x, z]`. Tools that have no height ignore it.
    pub fn new(tool: Tool, points: Vec<[f64; 2]>, radius: f64, height: f64) -> Self {
        Self { tool, points, radius, height }
    }

    /// Along its points, in metres.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| glam::DVec2::from(pair[0]).distance(pair[1].into())).sum()
    }

    pub(super) fn validate(&self) -> Result<(), WorldError> {
        let within = |key: &str, value: f64, [least, most]: [f64; 2]| {
            let cause = || format!("must be a number from {least} to {most}, not {value}");
            (least..=most).contains(&value).then_some(()).ok_or_else(|| refuse(key, cause()))
        };
        if self.points.is_empty() {
            return Err(refuse("points", "must hold at least one [x, z] point".into()));
        }
        for &metres in self.points.as_flattened() {
            within("points", metres, [-2.0 * MAX_COORDINATE_M, 2.0 * MAX_COORDINATE_M])?;
        }
        if self.length() > MAX_STROKE_LENGTH_M {
            return Err(refuse("points", format!("a stroke is at most {MAX_STROKE_LENGTH_M} m long")));
        }
        within("radius", self.radius, Self::RADII)?;
        within("height", self.height, self.tool.heights().unwrap_or([-MAX_HEIGHT_M, 2.0 * MAX_HEIGHT_M]))
    }

    /// Its table in a world file.
    pub(super) fn to_toml(&self) -> String {
        let Self { tool, points, radius, height } = self;
        let text =
            format!("[[strokes]]\ntool = \"{}\"\npoints = {points:?}\nradius = {radius:?}\n", tool.name());
        if tool.heights().is_some() || *height != 0.0 { format!("{text}height = {height:?}\n") } else { text }
    }
}

pub(super) fn refuse(key: &str, cause: String) -> WorldError {
    WorldError::new(cause).for_key(&format!("strokes.{key}"))
}

/// The limits keep every valid world under the size that can be read back.
pub(super) fn validate_strokes(strokes: &[Stroke]) -> Result<(), WorldError> {
    let refuse = |cause: String| Err(WorldError::new(cause).for_key("strokes"));
    if strokes.len() > MAX_STROKES {
        return refuse(format!("a world holds at most {MAX_STROKES}"));
    }
    if strokes.iter().map(|stroke| stroke.points.len()).sum::<usize>() > MAX_STROKE_POINTS {
        return refuse(format!("a world's strokes hold at most {MAX_STROKE_POINTS} points in all"));
    }
    strokes.iter().try_for_each(Stroke::validate)
}
