//! The real `farhills export`, from the start of the process to its end, against its budgets.

mod common;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use common::{best_of, unit_r};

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

fn main() {
    let r = unit_r();
    println!("R = {r:.1?}\n");
    let report = |name: &str, time: Duration, budget: &str| {
        println!("{name:<52} {:>7.2} s {:>8.2} R   {budget}", time.as_secs_f64(), time.div_duration_f64(r));
    };
    report("classic, 4096², .r32", time(5, "classic --size 4096 --threads 2", "a.r32"), "budget 1.5 R");
    for name in ["a.png", "a.exr", "a.tif"] {
        report(
            &format!("classic, 4096², {}", &name[1..]),
            time(1, "classic --size 4096 --threads 2", name),
            "",
        );
    }
    report("classic, 1025², .glb", time(1, "classic --size 1025 --threads 2", "a.glb"), "");
    report(
        "classic, 1025², .glb within 0.5 m",
        time(1, "classic --size 1025 --simplify 0.5 --threads 2", "a.glb"),
        "",
    );

    let eroded = |threads: u32| time(3, &format!("--size 4097 --cell 4 --threads {threads}"), "a.r32");
    let (two, one) = (eroded(2), eroded(1));
    report("default, 4097² at 4 m, two threads", two, "budget 150 R");
    report(
        "default, 4097² at 4 m, one thread",
        one,
        &format!("two are {:.2} times as fast; budget 1.7", one.div_duration_f64(two)),
    );

    let largest = |world: &str, name: &str| {
        let (time, peak) = time_and_memory(&format!("{world} --size 16385 --cell 4 --threads 2"), name);
        let memory = peak
            .map_or("memory is measured on Linux only".into(), |peak| format!("{peak:.0} MB; budget 600 MB"));
        report(&format!("{world}, 16,385² at 4 m, {}", &name[1..]), time, &memory);
        time
    };
    largest("classic", "a.png");
    let growth = largest("default", "a.r32").div_duration_f64(two);
    println!("\n16 times the area took {growth:.1} times as long; budget 19.2, or 12 for ten times the area");
}
