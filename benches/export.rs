//! The real `farhills export`, `sample` and `find`, from the start of the process to its end, against their budgets.

mod common;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use common::{best_of, budgets::Budgets, unit_r};
use farhills::terrain::PlaceKind;

fn export(arguments: &str, output: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_farhills"));
    command.arg("export").args(arguments.split(' ')).arg("-o").arg(output).stdout(Stdio::null());
    command
}

/// Each run writes a new file: replacing one makes some file systems wait for the disk.
fn time(runs: usize, arguments: &str, name: &str) -> Duration {
    let once = |_| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        best_of(1, || {
            assert!(
                export(arguments, &folder.path().join(name)).status().is_ok_and(|status| status.success())
            )
        })
    };
    (0..runs).map(once).min().unwrap_or_default()
}

/// The time, and the most memory that the process held in MB, where the system tells.
fn time_and_memory(arguments: &str, name: &str) -> (Duration, Option<f64>) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (start, mut peak) = (Instant::now(), None);
    let mut child = export(arguments, &folder.path().join(name)).spawn().expect("the binary starts");
    while child.try_wait().expect("the child can be waited for").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
        peak = kilobytes.map(|kilobytes| kilobytes * 1024.0 / 1.0e6).or(peak);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().is_ok_and(|status| status.success()));
    (start.elapsed(), peak)
}

/// `farhills sample` on `default`, at seeded places out to 10⁹ m.
fn slowest_sample() -> Duration {
    let mut rng = fastrand::Rng::with_seed(1);
    let sample = |_| {
        let at = format!(
            "--at={},{}",
            rng.i32(-1_000_000_000..1_000_000_000),
            rng.i32(-1_000_000_000..1_000_000_000)
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_farhills"));
        command.args(["sample", &at]).stdout(Stdio::null());
        best_of(2, || assert!(command.status().is_ok_and(|status| status.success())))
    };
    (0..24).map(sample).max().unwrap_or_default()
}

/// `farhills find` on three seeds of `default`: the slowest.
fn slowest_find(kind: PlaceKind) -> Duration {
    let find = |seed: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_farhills"));
        let caves = format!("--set=caves.enabled={}", kind == PlaceKind::Cave);
        command.args(["find", kind.name(), "--seed", seed, &caves, "--threads=2"]);
        best_of(2, || assert!(command.output().is_ok_and(|output| output.stdout.contains(&b'{'))))
    };
    ["0", "1", "2"].map(find).into_iter().max().unwrap_or_default()
}

fn main() -> ExitCode {
    let (r, mut budgets) = (unit_r().as_secs_f64(), Budgets::default());
    println!("R = {:.0} ms", r * 1e3);
    for (name, runs, arguments, file, budget_r) in [
        ("classic, 4096², .r32", 5, "--size 4096", "a.r32", Some(1.5)),
        ("classic, 4096², .png", 1, "--size 4096", "a.png", None),
        ("classic, 4096², .exr", 1, "--size 4096", "a.exr", None),
        ("classic, 4096², .tif", 1, "--size 4096", "a.tif", None),
        ("classic, 1025², .glb", 1, "--size 1025", "a.glb", None),
        ("classic, 1025², .glb within 0.5 m", 1, "--size 1025 --simplify 0.5", "a.glb", None),
    ] {
        let seconds = time(runs, &format!("classic {arguments} --threads 2"), file).as_secs_f64();
        budgets.time(name, seconds, r, budget_r);
    }

    for engine in ["unreal", "godot"] {
        let (time, peak) = time_and_memory(&format!("--for {engine} --threads 2"), engine);
        budgets.time(&format!("default, the bundle for {engine}"), time.as_secs_f64(), r, None);
        if let Some(peak) = peak {
            budgets.at_most(&format!("the bundle for {engine}, peak memory"), peak, "MB", 600.0);
        }
    }

    let eroded =
        |threads: u32| time(3, &format!("--size 4097 --cell 4 --threads {threads}"), "a.r32").as_secs_f64();
    let (two, one) = (eroded(2), eroded(1));
    budgets.time("default, 4097² at 4 m", two, r, Some(20.0));
    budgets.at_least("two threads' speed over one's", one / two, "times", 1.7);

    budgets.time("a cold sample, the slowest of 24 places", slowest_sample().as_secs_f64(), r, Some(2.0));

    for &kind in PlaceKind::ALL {
        budgets.time(&format!("find {}", kind.name()), slowest_find(kind).as_secs_f64(), r, Some(10.0));
    }

    let [_, eroded_largest] = [("classic", "a.png"), ("default", "a.r32")].map(|(world, file)| {
        let (time, peak) = time_and_memory(&format!("{world} --size 16385 --cell 4 --threads 2"), file);
        let name = format!("{world}, 16,385² at 4 m, {}", &file[1..]);
        budgets.time(&name, time.as_secs_f64(), r, None);
        if let Some(peak) = peak {
            budgets.at_most(&format!("{name}, peak memory"), peak, "MB", 600.0);
        }
        time.as_secs_f64()
    });
    // Twelve times the time for ten times the area.
    budgets.at_most("the time for 16 times the eroded area", eroded_largest / two, "times", 19.2);
    budgets.exit_code()
}
