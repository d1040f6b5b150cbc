//! Seeded worlds over the whole range of every setting.

use farhills::{
    World,
    world::{Bookmark, Kind, Setting, Value, settings},
};
use fastrand::Rng;

pub fn text(rng: &mut Rng) -> String {
    const PIECES: [&str; 20] = [
        "a", " ", "\"", "'", "\\", "\n", "\r", "\0", "\u{a0}", "\u{feff}", "```", "#", "=", "[x]", "../",
        "山", "🏔", "7", "-", "\u{2028}",
    ];
    (0..rng.usize(..8)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

/// One in three is at a limit.
fn share(rng: &mut Rng) -> f64 {
    [0.0, 1.0].get(rng.usize(..6)).copied().unwrap_or_else(|| rng.f64())
}

fn rising(rng: &mut Rng, count: usize) -> Vec<f64> {
    let mut list: Vec<f64> = (0..count).map(|_| share(rng)).collect();
    list.sort_by(f64::total_cmp);
    list
}

fn value(rng: &mut Rng, setting: &Setting) -> Value {
    match setting.kind {
        Kind::Number { min, max, logarithmic: true, .. } => {
            Value::Number((min * (max / min).powf(share(rng))).clamp(min, max))
        }
        Kind::Number { min, max, .. } => Value::Number((min + (max - min) * share(rng)).clamp(min, max)),
        Kind::Whole { min, max, .. } => {
            Value::Number((f64::from(min) + f64::from(max - min) * share(rng)).round())
        }
        Kind::Switch => Value::Switch(rng.bool()),
        Kind::Choice(words) => Value::Text(words[rng.usize(..words.len())].into()),
        Kind::Shares { fewest, most, .. } => {
            let count = rng.usize(fewest..=most.min(fewest + 4));
            Value::Numbers(rising(rng, count))
        }
        Kind::Curve => Value::Points(rising(rng, 4).into_iter().map(|x| [x, share(rng)]).collect()),
        Kind::Shifts => Value::Points(
            (0..rng.usize(..=16))
                .map(|_| [rng.f64(), -rng.f64()].map(|part| part * 1e18_f64.powf(share(rng))))
                .collect(),
        ),
        Kind::Colour => Value::Text(format!("#{:06x}", rng.u32(..1 << 24))),
        Kind::Seed if rng.bool() => {
            Value::Text(rng.i128(i128::from(i64::MIN)..=i128::from(u64::MAX)).to_string())
        }
        _ => Value::Text(text(rng)),
    }
}

/// Without a raster, since a random name is that of no file.
pub fn generated(rng: &mut Rng) -> World {
    let mut world = world(rng);
    world.source.file.clear();
    world
}

pub fn world(rng: &mut Rng) -> World {
    let mut world = World::default();
    for setting in settings() {
        // A list may come out with two equal entries.
        while setting.set(&mut world, value(rng, setting)).is_err() {}
    }
    world.bookmarks = (0..rng.usize(..3)).map(|_| Bookmark::new(text(rng), world.view)).collect();
    world
}
