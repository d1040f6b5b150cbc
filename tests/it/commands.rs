//! `show`, `sample`, `presets`, help and exit codes.

use std::process::Stdio;

use farhills::{Terrain, World};
use serde_json::Value;

use crate::shell::Shell;

#[test]
fn show_prints_a_world_that_loads_as_the_same_world() {
    let shell = Shell::new();
    let shown = shell.run("--set noise.octaves=3 show classic --seed -7 --set water.level=0.3");
    let world = World::from_bytes(shown.as_bytes()).unwrap();
    assert_eq!((world.noise.octaves, world.water.level, world.seed.as_str()), (3, 0.3, "-7"));
    std::fs::write(shell.path("mine.toml"), &shown).unwrap();
    assert_eq!(shell.run("show mine.toml"), shown);
}

#[test]
fn every_listed_preset_opens_by_its_first_word() {
    let listing = Shell::new().run("presets");
    assert_eq!(listing.lines().count(), farhills::world::presets().len());
    assert!(listing.lines().all(|line| World::preset(line.split(' ').next().unwrap()).is_ok()));
}

#[test]
fn sample_reports_the_terrain_at_negative_and_huge_coordinates() {
    let answer: Value =
        serde_json::from_str(&Shell::new().run("sample classic --at -1000000000,-512.5 --cell 4")).unwrap();
    let expected = Terrain::new(World::preset("classic").unwrap()).unwrap().sample(-1e9, -512.5, 4.0);
    assert_eq!(answer["height_m"].as_f64().unwrap() as f32, expected.height_m);
    assert_eq!(answer["biome"], expected.biome.name());
}

#[test]
fn sample_with_a_height_says_whether_the_point_is_solid() {
    for (y, solid) in [(-10, true), (30_000, false)] {
        let answer: Value =
            serde_json::from_str(&Shell::new().run(&format!("sample classic --at 5,{y},5"))).unwrap();
        assert_eq!(answer["solid"], solid);
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let shell = Shell::new();
    for (line, cause) in [
        ("show clasic", "classic"),
        ("show missing.toml", "missing.toml"),
        ("show --set noise.scael=1", "noise.scale"),
        ("show --set noise.scale", "KEY=VALUE"),
        ("show --threads 0", "1..=1024"),
        ("classic show", "after the command"),
        ("sample --at 1", "X,Z"),
        ("sample --at nan,0", "finite"),
        ("sample --at 1e30,0", "within"),
        ("sample --at 0,0 --cell -1", "from 0.01"),
    ] {
        shell.fails(2, line, cause);
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for line in ["show", "presets", "completions zsh", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Shell::new().command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let shell = Shell::new();
    for command in ["", "screenshot", "export", "sample", "show"] {
        assert!(shell.run(&format!("{command} --help")).contains("Example"), "{command}");
    }
    assert!(shell.run("completions bash").contains("--tiles"));
}

#[test]
fn a_seed_stays_as_typed_and_a_path_cannot_command_the_terminal() {
    let shell = Shell::new();
    let seed = r#""a\tb""#;
    let world = farhills::World::from_toml(&shell.run(&format!("show --seed {seed}"))).unwrap();
    assert_eq!(world.seed.as_str(), seed);
    shell.fails(2, "show \x1b[2J.toml", "\u{fffd}[2J.toml");
}
