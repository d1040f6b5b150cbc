//! The `film` command.

use std::fs;
use std::process::Command;

use farhills::World;
use farhills::world::{Bookmark, View};

use crate::shell::Shell;

const SMALL: &str = "--size 96x54 --quality low";

#[test]
fn a_film_flies_through_the_bookmarks_and_each_frame_is_a_screenshot() {
    let (shell, mut world) = (Shell::new(), World::preset("classic").unwrap());
    let stops =
        [View::new([0.0, 2500.0, 0.0], 350.0, -20.0), View::new([900.0, 2600.0, -3000.0], 30.0, -30.0)];
    world.bookmarks = stops.map(|view| Bookmark::new("Stop", view)).into();
    fs::write(shell.path("tour.toml"), world.to_toml()).unwrap();
    fs::create_dir(shell.path("tour")).unwrap();
    fs::write(shell.path("tour/notes.txt"), "precious").unwrap();
    let command = format!("film tour.toml -o tour --seconds 1 --fps 3 --day {SMALL}");
    assert_eq!(shell.run(&command), "tour\n");
    let names = ["frame-000001.png", "frame-000002.png", "frame-000003.png", "notes.txt"];
    assert_eq!(shell.list("tour"), names);

    let [first, middle, last] =
        [0, 1, 2].map(|frame| World::open(shell.path("tour").join(names[frame])).unwrap());
    assert_eq!((first.view, last.view.z, last.view.yaw), (stops[0], -3000.0, 30.0));
    assert!((middle.view.yaw - 10.0).abs() < 1e-9 && middle.view.moment == 1.0 / 3.0);
    assert!(first.sky.time < 6.0 && middle.sky.time == 12.0 && last.sky.time > 18.0);

    shell.run("screenshot tour/frame-000002.png -o again.png");
    assert!(shell.mean_difference("tour/frame-000002.png", "again.png") < 1.5);
    assert!(shell.mean_difference("tour/frame-000001.png", "again.png") > 15.0);
    shell.fails(2, &command, "frame-000001.png already exists");
}

#[test]
fn a_cruise_becomes_a_video_with_every_frame() {
    let shell = Shell::new();
    let command = format!("film classic -o a:b.mp4 --seconds 0.5 --fps 12 --set sky.clouds=0 {SMALL}");
    let without_ffmpeg = shell.command(&command).env("PATH", "").output().unwrap();
    assert!(
        without_ffmpeg.status.code() == Some(1)
            && String::from_utf8_lossy(&without_ffmpeg.stderr).contains("needs ffmpeg")
    );
    assert!(shell.list(".").is_empty());

    shell.run(&command);
    assert_eq!(shell.list("."), ["a:b.mp4"]);
    let mut decode = Command::new("ffmpeg");
    decode.arg("-i").arg(shell.path("a:b.mp4")).args("-f rawvideo -pix_fmt rgb24 -".split(' '));
    let pixels = decode.output().expect("scripts/test installs ffmpeg").stdout;
    let frames: Vec<_> = pixels.chunks(96 * 54 * 3).collect();
    assert!(frames.len() == 6 && frames[0] != frames[5]);
    assert!(frames[0][2] > frames[0][0] + 20, "the sky is blue, at the top");
    shell.fails(2, &command, "already exists");
}

#[cfg(unix)]
#[test]
fn a_cancelled_or_failed_film_leaves_no_unfinished_file() {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Stdio;
    use std::time::{Duration, Instant};

    let shell = Shell::new();
    for (output, is_under_way) in [("frames", "frames/frame-000002.png"), ("video/a.mp4", "video")] {
        let mut command = shell.command(&format!("film classic -o {output} --seconds 600 {SMALL}"));
        let (child, start) = (command.stderr(Stdio::piped()).spawn().unwrap(), Instant::now());
        while !shell.path(is_under_way).exists() && start.elapsed().as_secs() < 120 {
            std::thread::sleep(Duration::from_millis(20));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let ended = child.wait_with_output().unwrap();
        assert!(
            ended.status.code() == Some(1) && String::from_utf8_lossy(&ended.stderr).contains("cancelled")
        );
    }
    assert!(shell.list("frames").iter().all(|name| shell.png(&format!("frames/{name}")).0.width == 96));
    assert!(shell.list("video").is_empty());

    fs::write(shell.path("ffmpeg"), "#!/bin/sh\necho 'Unknown encoder' >&2\nexit 1\n").unwrap();
    fs::set_permissions(shell.path("ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    let failed = shell
        .command(&format!("film classic -o video/a.mp4 {SMALL}"))
        .env("PATH", shell.path(""))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&failed.stderr).contains("ffmpeg failed: Unknown encoder"));
    assert!(failed.status.code() == Some(1) && shell.list("video").is_empty());
}

#[test]
fn a_bad_film_request_is_refused_before_anything_is_written() {
    let shell = Shell::new();
    for (options, cause) in [
        ("-o a --seconds 0", "more than 0"),
        ("-o a --seconds 1e9", "3600"),
        ("-o a --seconds nan", "finite"),
        ("-o a --fps -3", "from 1 to 240"),
        ("-o a --size 0", "1x1"),
        ("-o a.mp4 --size 161x90", "even"),
        ("-o a.gif", ".mp4 or a folder"),
    ] {
        shell.fails(2, &format!("film classic {options}"), cause);
    }
    assert!(shell.list(".").is_empty());
}
