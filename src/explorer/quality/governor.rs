//! Holds the display's rate by moving along a ladder of qualities and render scales.
//!
//! It steps down as soon as frames are late, and up only after a calm spell. A rung that has failed is barred for a
//! time that grows with each failure, so it does not hunt.

use crate::engine::MEDIUM_RENDER_SCALE;
use crate::engine::Quality::{self, High, Low, Medium};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Level {
    pub(super) quality: Quality,
    /// Samples along a pixel of the window.
    pub(super) scale: f32,
}

/// The best first. Each rung has its cost, relative to the others'.
const LADDER: [(Quality, f32, f32); 11] = [
    (High, 1.0, 1.0),
    (High, 0.85, 0.8),
    (High, 0.7, 0.62),
    (Medium, MEDIUM_RENDER_SCALE, 0.43),
    (Medium, 0.7, 0.37),
    (Medium, 0.6, 0.3),
    (Medium, 0.5, 0.24),
    (Low, 0.7, 0.16),
    (Low, 0.5, 0.115),
    (Low, 0.4, 0.085),
    (Low, 0.3, 0.06),
];
/// Integrated graphics start with at most this many samples.
const INTEGRATED_SAMPLES: f32 = 1.5e6;

/// A verdict takes this long and this many frames. The frames just after a change do not count.
const SPELL_S: f32 = 0.5;
const SPELL_FRAMES: usize = 3;
const SETTLING_FRAMES: usize = 3;
/// This share of a spell's frames, the slowest, are taken for hitches that no rung would mend.
const HITCH_SHARE: f32 = 0.15;
/// Frames are late above this share of the display's period.
const LATE_SHARE: f32 = 1.05;
/// Unless they are above this share, it takes two late spells in a row to step down.
const VERY_LATE_SHARE: f32 = 1.6;
/// Very late frames also count as stutter if they are this share of about the last so many.
const STUTTER_SHARE: f32 = 0.05;
const STUTTER_FRAMES: f32 = 300.0;
/// A rung is chosen for the GPU to need at most this share of the period. Below it, late frames are not the GPU's.
const AIMED_SHARE: f32 = 0.8;
/// The calm before a step up, if the GPU's time shows room for it, and if it is a guess.
const CALM_S: [f64; 2] = [3.0, 10.0];
/// Nothing is tried while the first shaders compile, since those frames are quick.
const FIRST_BAR_S: f64 = 15.0;
/// A rung's bar after its first failure, and what each further one multiplies that by.
const BAR_S: f64 = 30.0;
const BAR_GROWTH: f64 = 4.0;
/// Stepping down is in vain if it has saved this share of the cost, and frames still take this share of their time.
const VAIN_SHARES: [f32; 2] = [0.55, 0.9];

/// One frame's times, in seconds.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) interval_s: f32,
    /// Absent if the adapter does not tell.
    pub(super) gpu_s: Option<f32>,
}

#[derive(Clone, Copy)]
struct Bar {
    until_s: f64,
    next_length_s: f64,
}

pub(super) struct Governor {
    rung: usize,
    /// The best rung that it may use.
    top: usize,
    bars: [Bar; LADDER.len()],
    /// The sum of all frames so far.
    clock_s: f64,
    calm_since_s: f64,
    spell: Vec<Frame>,
    was_late: bool,
    /// A moving mean of whether frames are very late.
    stutter: f32,
    /// The last step was up, so the rung below has held the rate.
    is_on_trial: bool,
    /// The rung and the frame time that the current run of steps down began with.
    descent: Option<(usize, f32)>,
    /// A frame time that no rung improves on, as when the processor or a compositor sets the pace.
    floor_s: f32,
}

impl Governor {
    /// `pixels` are the window's. It never goes above `best`.
    pub(super) fn new(adapter: wgpu::DeviceType, pixels: f32, best: Quality) -> Self {
        let first_with = |fits: &dyn Fn(Quality, f32) -> bool| {
            LADDER.iter().position(|&(quality, scale, _)| fits(quality, scale)).unwrap_or(LADDER.len() - 1)
        };
        let start = match Quality::for_adapter(adapter) {
            High => 0,
            Medium => first_with(&|quality, scale| {
                quality <= Medium && scale * scale * pixels <= INTEGRATED_SAMPLES
            }),
            Low => LADDER.len() - 1,
        };
        let top = first_with(&|quality, _| quality <= best);
        Self {
            rung: start.max(top),
            top,
            bars: [Bar { until_s: FIRST_BAR_S, next_length_s: BAR_S }; LADDER.len()],
            clock_s: 0.0,
            calm_since_s: 0.0,
            spell: Vec::new(),
            was_late: false,
            stutter: 0.0,
            is_on_trial: false,
            descent: None,
            floor_s: 0.0,
        }
    }

    pub(super) fn level(&self) -> Level {
        Level { quality: LADDER[self.rung].0, scale: LADDER[self.rung].1 }
    }

    /// Forgets which rungs have failed, as when the window has another size.
    pub(super) fn lift_bars(&mut self) {
        self.bars = self.bars.map(|bar| Bar { until_s: bar.until_s.min(FIRST_BAR_S), next_length_s: BAR_S });
    }

    /// Drops the frames since the last verdict, when the next ones will not follow on from them.
    pub(super) fn interrupt(&mut self) {
        self.spell.clear();
    }

    pub(super) fn observe(&mut self, frame: Frame, display_period_s: f32) {
        self.clock_s += f64::from(frame.interval_s);
        self.spell.push(frame);
        let is_very_late = frame.interval_s > VERY_LATE_SHARE * display_period_s.max(self.floor_s);
        self.stutter += (f32::from(is_very_late) - self.stutter) / STUTTER_FRAMES;
        let frames = self.spell.get(SETTLING_FRAMES..).unwrap_or_default();
        if frames.len() < SPELL_FRAMES || frames.iter().map(|frame| frame.interval_s).sum::<f32>() < SPELL_S {
            return;
        }
        let interval_s = typical(frames.iter().map(|frame| frame.interval_s)).unwrap_or_default();
        // Some drivers' timestamps are nonsense.
        let gpu_s = typical(frames.iter().filter_map(|frame| frame.gpu_s))
            .filter(|&gpu_s| gpu_s > 0.0 && gpu_s < 2.0 * interval_s);
        if interval_s * LATE_SHARE < self.floor_s {
            self.floor_s = 0.0;
        }
        let period_s = display_period_s.max(self.floor_s);
        let is_late = interval_s > LATE_SHARE * period_s || self.stutter > STUTTER_SHARE;
        let was_late = std::mem::replace(&mut self.was_late, is_late);
        let rung = if !is_late {
            self.when_on_time(gpu_s, period_s)
        } else if was_late || interval_s > VERY_LATE_SHARE * period_s {
            self.when_late(interval_s, gpu_s, period_s)
        } else {
            self.rung
        };
        if rung == self.rung {
            self.spell.truncate(SETTLING_FRAMES);
        } else {
            (self.is_on_trial, self.stutter, self.was_late) = (rung < self.rung, 0.0, false);
            (self.rung, self.calm_since_s) = (rung, self.clock_s);
            self.spell.clear();
        }
    }

    fn when_late(&mut self, interval_s: f32, gpu_s: Option<f32>, period_s: f32) -> usize {
        self.calm_since_s = self.clock_s;
        if gpu_s.is_some_and(|gpu_s| gpu_s < AIMED_SHARE * period_s) {
            return self.rung;
        }
        let (first_rung, first_s) = *self.descent.get_or_insert((self.rung, interval_s));
        let saved = 1.0 - LADDER[self.rung].2 / LADDER[first_rung].2;
        if gpu_s.is_none() && saved > VAIN_SHARES[0] && interval_s > VAIN_SHARES[1] * first_s {
            (self.floor_s, self.descent) = (interval_s.min(first_s), None);
            self.lift_bars();
            return first_rung;
        }
        let bar = &mut self.bars[self.rung];
        if bar.until_s < self.clock_s || bar.until_s == FIRST_BAR_S {
            *bar = Bar {
                until_s: self.clock_s + bar.next_length_s,
                next_length_s: bar.next_length_s * BAR_GROWTH,
            };
        }
        if self.is_on_trial {
            return self.rung + 1;
        }
        // A frame may have waited for the display for up to a period.
        let work_s = gpu_s.unwrap_or(interval_s - period_s);
        (self.rung + 1..LADDER.len())
            .find(|&rung| self.fits(rung, work_s, period_s))
            .unwrap_or(LADDER.len() - 1)
    }

    fn when_on_time(&mut self, gpu_s: Option<f32>, period_s: f32) -> usize {
        self.descent = None;
        let above = self.rung.saturating_sub(1).max(self.top);
        if gpu_s.is_some_and(|gpu_s| !self.fits(above, gpu_s, period_s)) {
            self.calm_since_s = self.clock_s;
        }
        let is_calm = self.clock_s - self.calm_since_s > CALM_S[usize::from(gpu_s.is_none())];
        if is_calm && self.bars[above].until_s < self.clock_s { above } else { self.rung }
    }

    /// Whether a rung would hold the rate, if the current one takes `work_s`.
    fn fits(&self, rung: usize, work_s: f32, period_s: f32) -> bool {
        work_s * LADDER[rung].2 / LADDER[self.rung].2 <= AIMED_SHARE * period_s
    }
}

/// The mean, without the hitches.
fn typical(times_s: impl Iterator<Item = f32>) -> Option<f32> {
    let mut times_s: Vec<_> = times_s.collect();
    times_s.sort_by(f32::total_cmp);
    times_s.truncate((times_s.len() as f32 * (1.0 - HITCH_SHARE)) as usize);
    (!times_s.is_empty()).then(|| times_s.iter().sum::<f32>() / times_s.len() as f32)
}
