//! The governor on simulated machines, whose costs differ from those that its ladder assumes.

use wgpu::DeviceType::{self, DiscreteGpu, IntegratedGpu};

use super::governor::{Frame, Governor, Level};
use crate::engine::Quality;

const PERIOD_S: f32 = 1.0 / 60.0;
const BEST: Level = Level { quality: Quality::High, scale: 1.0 };

#[derive(Clone, Copy, Debug)]
struct Machine {
    kind: DeviceType,
    has_timestamps: bool,
    /// A late frame waits for the display's next period.
    waits_for_display: bool,
    cpu_s: f32,
}

fn machines() -> impl Iterator<Item = Machine> {
    (0..8).map(|bits| Machine {
        kind: [DiscreteGpu, IntegratedGpu][bits & 1],
        has_timestamps: bits & 2 == 0,
        waits_for_display: bits & 4 == 0,
        cpu_s: 0.004,
    })
}

fn cost(Level { quality, scale }: Level) -> f32 {
    [0.2, 0.55, 1.0][quality as usize] * (0.15 + 0.85 * scale * scale)
}

struct Run {
    /// When the level changed.
    changes_s: Vec<f32>,
    /// After the first ten seconds.
    late_share: f32,
    level: Level,
}

/// `best_s` gives the GPU's time at the best level, for each moment. One frame in 50 is a hitch.
fn run(machine: Machine, seconds: f32, best_s: impl Fn(f32) -> f32) -> Run {
    let (mut governor, mut random) =
        (Governor::new(machine.kind, 2560.0 * 1600.0, Quality::High), fastrand::Rng::with_seed(1));
    let (mut now_s, mut late_s, mut changes_s) = (0.0, 0.0, Vec::new());
    while now_s < seconds {
        let level = governor.level();
        let gpu_s = best_s(now_s) * cost(level) * (0.92 + 0.16 * random.f32());
        let work_s = gpu_s.max(machine.cpu_s);
        let shown_s = if machine.waits_for_display {
            (work_s / PERIOD_S).ceil() * PERIOD_S
        } else {
            work_s.max(PERIOD_S)
        };
        let interval_s = shown_s + if random.u8(..50) == 0 { 0.05 } else { 0.0 };
        governor.observe(Frame { interval_s, gpu_s: machine.has_timestamps.then_some(gpu_s) }, PERIOD_S);
        now_s += interval_s;
        late_s += if now_s > 10.0 && shown_s > 1.15 * PERIOD_S { interval_s } else { 0.0 };
        changes_s.extend((governor.level() != level).then_some(now_s));
    }
    Run { changes_s, late_share: late_s / seconds, level: governor.level() }
}

#[test]
fn a_fast_gpu_reaches_the_best_level_and_stays_there() {
    for machine in machines() {
        let run = run(machine, 600.0, |_| 0.006);
        assert!(
            run.level == BEST && run.late_share == 0.0 && run.changes_s.iter().all(|&at| at < 90.0),
            "{machine:?}"
        );
    }
}

#[test]
fn a_slow_gpu_holds_the_rate_without_hunting_or_giving_up_much() {
    for (machine, best_s) in
        machines().flat_map(|machine| [0.019, 0.03, 0.05, 0.09, 0.2].map(|best_s| (machine, best_s)))
    {
        let run = run(machine, 1200.0, |_| best_s);
        // Without timestamps it has to try the rung above, ever more seldom.
        let later_changes = run.changes_s.iter().filter(|&&at| at > 120.0).count();
        let used = best_s * cost(run.level) / PERIOD_S;
        assert!(
            run.late_share < 0.01
                && later_changes <= if machine.has_timestamps { 0 } else { 4 }
                && used > 0.45,
            "{machine:?} {best_s}: {} late, {used} used, changes at {:?}",
            run.late_share,
            run.changes_s
        );
    }
}

#[test]
fn it_steps_down_in_a_forest_and_up_again_after_it() {
    for machine in machines() {
        let best_s = |now_s: f32| if (200.0..300.0).contains(&now_s) { 0.04 } else { 0.008 };
        assert!(0.04 * cost(run(machine, 204.0, best_s).level) < 1.1 * PERIOD_S, "{machine:?}");
        assert_eq!(run(machine, 600.0, best_s).level, BEST, "{machine:?}");
    }
}

#[test]
fn a_view_that_keeps_changing_its_cost_is_followed_less_and_less() {
    for machine in machines() {
        let run = run(machine, 1800.0, |now_s| if now_s % 16.0 < 8.0 { 0.01 } else { 0.03 });
        assert!(
            run.changes_s.iter().filter(|&&at| at > 900.0).count() <= 4,
            "{machine:?} {:?}",
            run.changes_s
        );
    }
}

#[test]
fn a_slow_processor_costs_no_quality() {
    for machine in machines().filter(|machine| machine.kind == DiscreteGpu) {
        assert_eq!(run(Machine { cpu_s: 0.028, ..machine }, 300.0, |_| 0.005).level, BEST, "{machine:?}");
    }
}

#[test]
fn it_stays_below_a_quality_that_ran_out_of_memory() {
    let mut governor = Governor::new(DiscreteGpu, 1e6, Quality::Medium);
    for _ in 0..10_000 {
        governor.observe(Frame { interval_s: PERIOD_S, gpu_s: Some(0.001) }, PERIOD_S);
        assert_eq!(governor.level().quality, Quality::Medium);
    }
}
