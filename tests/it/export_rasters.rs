//! Rasters, read back and compared with the terrain function.

use farhills::{Cancel, Grid, Terrain, World};
use serde_json::{Value, json};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::shell::Shell;

const REGION: &str = "classic --origin -5120,-2560 --cell 160 --size 67x41";

fn heights() -> Vec<f32> {
    let terrain = Terrain::new(World::preset("classic").unwrap()).unwrap();
    terrain.heights(&Grid::new([-5120.0, -2560.0], 160.0, 67, 41), &Cancel::new()).unwrap()
}

#[test]
fn float_formats_hold_the_exact_heights_north_row_first() {
    let shell = Shell::new();
    for name in ["a.r32", "a.exr", "a.TIFF"] {
        assert_eq!(shell.run(&format!("export {REGION} -o {name}")).trim(), name);
    }
    assert_eq!(shell.floats("a.r32"), heights());
    assert_eq!(shell.exr("a.exr"), ("BGR".into(), heights()));
    let mut tiff = Decoder::new(std::io::Cursor::new(shell.bytes("a.TIFF"))).unwrap();
    assert_eq!(tiff.dimensions().unwrap(), (67, 41));
    assert!(matches!(tiff.read_image().unwrap(), DecodingResult::F32(values) if values == heights()));
}

#[test]
fn sixteen_bit_formats_use_every_code_and_the_sidecar_explains_them() {
    let shell = Shell::new();
    shell.run(&format!("export {REGION} -o a.png"));
    shell.run(&format!("export {REGION} -o a.r16"));
    let (info, codes) = shell.png("a.png");
    assert_eq!((info.width, info.height, info.color_type), (67, 41, png::ColorType::Grayscale));
    assert_eq!((codes.iter().min(), codes.iter().max()), (Some(&0), Some(&u16::MAX)));
    assert_eq!(codes, shell.words("a.r16"));
    shell.assert_codes_mean("a.png", &codes, &heights());

    let sidecar = shell.sidecar("a.png");
    assert_eq!(
        json!([sidecar["width"], sidecar["height"], sidecar["cell_m"], sidecar["origin"]]),
        json!([67, 41, 160.0, [-5120.0, -2560.0]])
    );
    assert_eq!(
        World::from_bytes(sidecar["world_toml"].as_str().unwrap().as_bytes()),
        World::preset("classic")
    );
    assert!(sidecar["world"]["noise"]["scale"].is_number());
}

#[test]
fn a_single_sample_and_flat_land_still_get_a_range() {
    let shell = Shell::new();
    shell.run("export classic -o one.png --origin -5120,-2560 --cell 160 --size 1");
    shell.assert_codes_mean("one.png", &shell.png("one.png").1, &heights()[..1]);
}

#[test]
fn blocks_and_threads_leave_no_trace_in_a_large_eroded_raster() {
    let shell = Shell::new();
    shell.run(
        "export classic --set erosion.strength=0.5 -o a.r32 --origin 0,0 --cell 64 --size 900x30 --threads 3",
    );
    let mut world = World::preset("classic").unwrap();
    world.erosion.strength = 0.5;
    let whole = Terrain::new(world).unwrap().heights(&Grid::new([0.0, 0.0], 64.0, 900, 30), &Cancel::new());
    assert_eq!(shell.floats("a.r32"), whole.unwrap());
}

#[test]
fn without_an_origin_the_region_is_centred_on_the_view_and_snapped_to_the_cell() {
    let shell = Shell::new();
    shell.run("export classic -o a.r32 --set view.x=1003 --set view.z=-2005 --cell 16 --size 9x5");
    assert_eq!(shell.sidecar("a.r32")["origin"], json!([944.0, -2032.0]));
}

#[test]
fn splat_weights_sum_to_one() {
    let shell = Shell::new();
    shell.run(&format!("export {REGION} -o splat.png --layer splat"));
    let (info, codes) = shell.png("splat.png");
    assert_eq!(info.color_type, png::ColorType::Rgba);
    assert!(codes.chunks(4).all(|weights| weights.iter().sum::<u16>() == 255));
    assert!(codes.iter().any(|code| (1..255).contains(code)));
}

#[test]
fn layers_agree_with_sample() {
    let shell = Shell::new();
    let (index, at) = (67 * 16 + 32, "--at 0,0 --cell 160");
    let sample: Value = serde_json::from_str(&shell.run(&format!("sample classic {at}"))).unwrap();
    for (layer, key) in [
        ("slope", "slope_deg"),
        ("moisture", "moisture"),
        ("temperature", "temperature_c"),
        ("water", "water_m"),
    ] {
        shell.run(&format!("export {REGION} -o {layer}.r32 --layer {layer}"));
        assert!(
            (f64::from(shell.floats(&format!("{layer}.r32"))[index]) - sample[key].as_f64().unwrap()).abs()
                < 1e-4,
            "{layer}"
        );
    }
    let pixel = |layer: &str, channels: usize| {
        shell.run(&format!("export {REGION} -o {layer}.png --layer {layer}"));
        shell.png(&format!("{layer}.png")).1[index * channels..][..channels].to_vec()
    };
    let code = usize::from(pixel("biome", 1)[0]);
    assert_eq!(shell.sidecar("biome.png")["legend"][code]["name"], sample["biome"]);
    assert_eq!(
        pixel("colour", 3).iter().fold("#".to_owned(), |text, code| format!("{text}{code:02x}")),
        sample["colour"]
    );

    let [east, up, south] = [0, 1, 2].map(|axis| sample["normal"][axis].as_f64().unwrap());
    for (layer, expected) in [("normal", [east, -south, up]), ("normal-dx", [east, south, up])] {
        for (code, part) in pixel(layer, 3).into_iter().zip(expected) {
            assert!((f64::from(code) / 32767.5 - 1.0 - part).abs() < 1e-4, "{layer}");
        }
    }
}

#[test]
fn tiles_share_a_range_and_a_border_and_one_alone_has_the_same_bytes() {
    let shell = Shell::new();
    let job = "export classic --origin -100.1,7.3 --cell 33.3 --size 17x9 --tiles 2x2";
    shell.run(&format!("{job} -o all/t.png"));
    let [north_west, north_east, south_west] =
        ["x0_y0", "x1_y0", "x0_y1"].map(|tile| shell.png(&format!("all/t_{tile}.png")).1);
    assert!((0..9).all(|row| north_west[row * 17 + 16] == north_east[row * 17]));
    assert_eq!(north_west[8 * 17..], south_west[..17]);

    for tile in ["1,1", "0,1"] {
        shell.run(&format!("{job} -o some/t.png --tile {tile}"));
    }
    assert_eq!(shell.list("some").len(), 5);
    for name in shell.list("some") {
        assert_eq!(shell.bytes(&format!("some/{name}")), shell.bytes(&format!("all/{name}")), "{name}");
    }
    assert_eq!(shell.run(&format!("{job} -o some/t.png --resume")).lines().count(), 2);
    assert_eq!(shell.list("some"), shell.list("all"));
    shell.fails(2, &format!("{job} -o some/t.png --resume --seed 1"), "already exists");
}

#[test]
fn biome_codes_mean_what_their_sidecar_says() {
    let shell = Shell::new();
    for name in ["a.r16", "a.r32"] {
        shell.run(&format!("export classic -o {name} --layer biome --size 33 --cell 512"));
    }
    assert!(shell.words("a.r16").iter().any(|&code| code > 1));
    shell.assert_codes_mean("a.r16", &shell.words("a.r16"), &shell.floats("a.r32"));
}

#[test]
fn a_tiff_has_the_geo_keys_that_readers_require_and_declares_a_fourth_channel() {
    let shell = Shell::new();
    for (layer, extra_samples) in [("height", None), ("colour", None), ("splat", Some(0))] {
        shell.run(&format!("export {REGION} -o {layer}.tif --layer {layer}"));
        let mut tiff = Decoder::new(std::io::Cursor::new(shell.bytes(&format!("{layer}.tif")))).unwrap();
        let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap();
        let (header, keys) = keys.as_chunks::<4>().0.split_first().unwrap();
        assert!(header[..2] == [1, 1] && usize::from(header[3]) == keys.len() && keys.is_sorted());
        // The model's type, pixels as areas, and metres.
        assert!(keys[0][0] == 1024 && keys.contains(&[1025, 0, 1, 1]) && keys.contains(&[3076, 0, 1, 9001]));
        assert!(keys.contains(&[3072, 0, 1, 32767]), "georaster throws without a projection");
        assert_eq!(tiff.find_tag_unsigned::<u16>(Tag::ExtraSamples).unwrap(), extra_samples);
    }
}

#[test]
fn the_flow_mask_is_the_logarithm_of_the_flow_and_mostly_not_black() {
    let (shell, region) = (Shell::new(), "default --origin 0,152000 --size 200");
    shell.run(&format!("export {region} -o flow.r32 --layer flow"));
    shell.run(&format!("export {region} -o mask.png --layer flow-mask"));
    let mask = shell.png("mask.png").1;
    let logarithms: Vec<_> =
        shell.floats("flow.r32").iter().map(|area| ((area.log10() - 2.0) / 6.0).clamp(0.0, 1.0)).collect();
    assert!(
        mask.iter().zip(logarithms).all(|(&code, share)| (f32::from(code) / 65535.0 - share).abs() < 1e-4)
    );
    assert!(mask.iter().filter(|&&code| code > 65535 / 20).count() > mask.len() * 3 / 4);
}

#[test]
fn clipped_values_bring_a_warning_with_a_range_that_keeps_them() {
    let (low, high) = (
        heights().into_iter().fold(f32::MAX, f32::min).floor(),
        heights().into_iter().fold(0.0, f32::max).ceil(),
    );
    let shell = Shell::new();
    for options in ["--size 67x41 -o a.png", "--size 34x21 --tiles 2x2 -o a.r16"] {
        let job = format!("export classic --origin -5120,-2560 --cell 160 {options} --force");
        assert!(
            shell
                .warnings(&format!("{job} --range 0,300"))
                .contains(&format!("--range {low},{high} keeps it all"))
        );
        assert_eq!(shell.warnings(&format!("{job} --range {low},{high}")), "");
    }
    assert_eq!(shell.warnings(&format!("export {REGION} -o a.exr --range 0,300")), "");
}
