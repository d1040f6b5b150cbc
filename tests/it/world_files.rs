//! World files as people really save them.

use farhills::{
    World,
    world::{embed_in_png, presets, settings},
};
use fastrand::Rng;

use crate::random_worlds;

const SAMPLE: &str = "version = 1\nname = \"Fj\u{f6}rd\u{a0}coast\"\nseed = 7\n\n[noise]\nscale = 9000.0 # it's wide\noctaves = 5\n";

fn complaint(text: impl AsRef<[u8]>) -> String {
    World::from_bytes(text.as_ref()).unwrap_err().to_string()
}

fn picture(add_text: impl FnOnce(&mut png::Writer<&mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, 1, 1).write_header().unwrap();
    writer.write_image_data(&[0]).unwrap();
    add_text(&mut writer);
    writer.finish().unwrap();
    bytes
}

#[test]
fn saving_then_loading_is_the_identity() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let world = random_worlds::world(&mut rng);
        assert_eq!(World::from_toml(&world.to_toml()).as_ref(), Ok(&world));
        assert_eq!(World::from_bytes(&embed_in_png(&picture(|_| {}), &world).unwrap()).as_ref(), Ok(&world));
    }
}

#[test]
fn saving_writes_every_key_as_standard_toml() {
    let mut world = World::default_preset();
    world.set("seed", &u64::MAX.to_string()).unwrap();
    let table: toml::Table = world.to_toml().parse().unwrap();
    for setting in settings() {
        let found = match setting.table_and_name() {
            ("", name) => table.get(name),
            (section, name) => table[section].get(name),
        };
        assert!(found.is_some(), "{}", setting.key);
    }
}

#[test]
fn damaged_and_arbitrary_bytes_never_panic() {
    let mut rng = Rng::with_seed(2);
    let world = World::default_preset();
    let originals = [
        world.to_toml().into_bytes(),
        SAMPLE.into(),
        embed_in_png(&picture(|_| {}), &world).unwrap(),
        vec![0; 40],
    ];
    for round in 0..6000 {
        let mut bytes = originals[round % 4].clone();
        for _ in 0..rng.usize(1..20) {
            let at = rng.usize(..=bytes.len());
            let junk = if rng.bool() { random_worlds::text(&mut rng).into_bytes() } else { vec![rng.u8(..)] };
            bytes.splice(at..(at + rng.usize(..3)).min(bytes.len()), junk);
        }
        match World::from_bytes(&bytes) {
            Ok(world) => world.validate().unwrap(),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

#[test]
fn every_way_of_saving_gives_the_same_world() {
    let expected = World::from_toml(SAMPLE).unwrap();
    assert_eq!(
        (expected.name.as_str(), expected.noise.scale, expected.noise.octaves),
        ("Fj\u{f6}rd\u{a0}coast", 9000.0, 5)
    );
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{SAMPLE}");
    let texts = [
        marked.clone(),
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\r"),
        SAMPLE.replace("9000.0", "9000").replace("= 5", "= 5.0").replace("= 7", "= 7.0"),
        SAMPLE.replace(" = ", "\u{a0}=\u{202f}").replace("octaves", "\u{a0}octaves"),
        format!("\n```toml\n{SAMPLE}```\n"),
        SAMPLE.replace("= 7", "= \"7\""),
    ];
    let wide =
        [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(SAMPLE, u16::to_le_bytes)];
    for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
        assert_eq!(World::from_bytes(&bytes).as_ref(), Ok(&expected));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("мой 世界.TOML");
    std::fs::write(&path, SAMPLE).unwrap();
    assert_eq!(World::open(&path), Ok(expected));
}

#[test]
fn a_slip_is_named_with_its_line_and_key() {
    let cases = [
        ("9000.0", "9000,5", "line 6: noise.scale:", "decimal comma"),
        ("9000.0", "\"9000\"", "line 6: noise.scale:", "without quotes"),
        ("9000.0", "nan", "line 6: noise.scale:", "from 10 to 200000, not nan"),
        ("9000.0", "-inf", "line 6: noise.scale:", "from 10 to 200000"),
        ("= 5", "= 5.5", "line 7: noise.octaves:", "whole number from 1 to 16"),
        ("scale", "SCALE", "line 6: noise.SCALE:", "lower case"),
        ("[noise]", "[Noise]", "line 5: Noise:", "`noise`"),
        ("octaves", "octavs", "line 7: noise.octavs:", "did you mean `noise.octaves`"),
        ("octaves", "exponent", "line 7: noise.exponent:", "did you mean `shape.exponent`"),
        ("version = 1", "version = 2\nnew = 1", "line 1: version:", "newer"),
        ("octaves = 5", "amplitudes = []", "line 7: noise.amplitudes:", "1 to 16 numbers"),
        ("octaves = 5", "[shape]\ncurve = [[0.5, 0], [0.2, 1]]", "line 8: shape.curve:", "rising x"),
        ("octaves = 5", "[island]\nradius = 0", "line 8: island.radius:", "from 10 to"),
        ("octaves = 5", "[wrap]\nperiod = 0", "line 8: wrap.period:", "from 256 to"),
        ("octaves = 5", "[[bookmarks]]\npitch = 100", "line 8: bookmarks.pitch:", "-90 to 90"),
    ];
    for (right, wrong, place, cause) in cases {
        let message = complaint(SAMPLE.replace(right, wrong));
        assert!(message.starts_with(place) && message.contains(cause), "{message}");
    }
    let legacy = complaint(SAMPLE.chars().map(|letter| letter as u8).collect::<Vec<u8>>());
    assert!(legacy.starts_with("line 2: name:") && legacy.contains("code page"), "{legacy}");
    assert!(complaint("").contains("empty") && complaint("\u{feff}\n# nothing\n").contains("empty"));
}

#[test]
fn oversized_and_deeply_nested_worlds_are_refused() {
    let huge = format!("seed = 1\n{}", "#\n".repeat(600_000));
    assert!(complaint(&huge).contains("1 MB"));
    for opener in ["[", "{a="] {
        assert!(complaint(format!("seed = {}", opener.repeat(100_000))).contains("nested"));
    }
    assert!(complaint(format!("{}a = 1", "a.".repeat(100_000))).contains("nested"));
    let packed = |text: &str| {
        picture(|writer| {
            writer.write_text_chunk(&png::text_metadata::ZTXtChunk::new("Farhills world", text)).unwrap()
        })
    };
    assert!(complaint(packed(&huge)).contains("1 MB"));
    assert_eq!(World::from_bytes(&packed("seed = 5")).unwrap().seed.as_str(), "5");
    assert!(complaint(picture(|_| {})).contains("no world in it"));
}

#[test]
fn a_refused_change_leaves_the_world_as_it_was() {
    let mut world = World::default_preset();
    for (key, text) in
        [("noise.scale", "0"), ("wrap.mode", "sideways"), ("nois.scale", "900"), ("caves.enabled", "3")]
    {
        assert!(world.set(key, text).is_err());
    }
    assert_eq!(world, World::default_preset());
    world.noise.persistence = f64::NAN;
    assert_eq!(farhills::Terrain::new(world).unwrap_err().key(), Some("noise.persistence"));
}

#[test]
fn classic_is_what_a_file_with_no_optional_keys_gives() {
    let (classic, bare) = (World::preset("classic").unwrap(), World::from_toml("version = 1").unwrap());
    let changes = classic.changes_since(&bare);
    assert!(!changes.heights && !changes.caves && !changes.colours && !changes.plants);
    assert!(bare.erosion.strength == 0.0 && bare.warp.strength == 0.0 && !bare.caves.enabled);
}

#[test]
fn every_preset_has_a_summary_and_a_chosen_view() {
    assert!(presets().len() >= 10);
    for preset in presets() {
        assert!(preset.summary().len() > 20 && !preset.world().view.auto, "{}", preset.name);
    }
}

/// Run with `FARHILLS_WRITE_DOCS=1` to write the page again.
#[test]
fn the_settings_page_matches_the_declarations() {
    let mut page = String::from(
        "# Settings\n\nEach key works in a [world file](world-format.md) and with `--set key=value`, and most in the panel.\n\
         A key that a file leaves out takes the default shown here. The page is generated from the\n\
         declarations in `src/world/`: `FARHILLS_WRITE_DOCS=1 scripts/test` writes it again.\n",
    );
    for group in settings().chunk_by(|a, b| a.table_and_name().0 == b.table_and_name().0) {
        let table = group[0].table_and_name().0;
        let heading = if table.is_empty() { "Top level".into() } else { format!("`[{table}]`") };
        page += &format!(
            "\n## {heading}\n\n| Key | Default | Unit | Values | Meaning |\n| --- | --- | --- | --- | --- |\n"
        );
        for setting in group {
            let (default, values) = (setting.to_toml(&World::default()), setting.kind.describe());
            page += &format!(
                "| `{}` | `{default}` | {} | {values} | {} |\n",
                setting.key, setting.unit, setting.help
            );
        }
    }
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/settings.md");
    if std::env::var_os("FARHILLS_WRITE_DOCS").is_some() {
        std::fs::write(&path, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace('\r', "") == page,
        "docs/settings.md is out of date"
    );
}
