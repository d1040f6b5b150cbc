//! The pixels that the plugin draws for a game's cameras, however they are set up.

use bevy::{
    anti_alias::{fxaa::Fxaa, taa::TemporalAntiAliasing},
    asset::uuid_handle,
    camera::{Exposure, Hdr, RenderTarget, ScalingMode, Viewport},
    core_pipeline::{
        prepass::{DeferredPrepass, DepthPrepass, MotionVectorPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    light::NotShadowCaster,
    material::OpaqueRendererMethod,
    pbr::{PbrPlugin, ScreenSpaceAmbientOcclusion},
    prelude::*,
    render::render_resource::AsBindGroup,
    shader::ShaderRef,
};
use farhills::{Cancel, Grid, ecology::PlantKind, engine::*, world::View};

use crate::game::*;

fn two_views(world: &farhills::World) -> [View; 2] {
    [
        view_over(world, [100.0, 0.0], 300.0, 0.0, -10.0),
        view_over(world, [-1900.0, 1500.0], 80.0, 130.0, -20.0),
    ]
}

fn picture(world: &farhills::World, view: View) -> Vec<Vec3> {
    colours(&render_picture(world, view, SIZE, Quality::Low, &Cancel::new(), |_| ()).unwrap(), 3)
}

fn to_linear(pixel: Vec3) -> Vec3 {
    LinearRgba::from(Srgba::from_vec3(pixel / 255.0)).to_vec3()
}

/// A camera with these shows half of the land's radiance, in which 1 is white ground under 4,000 lux.
fn linear_camera() -> impl Bundle {
    (Tonemapping::None, Exposure { ev100: (2.0 * 4000.0 / std::f32::consts::PI / 1.2).log2() })
}

/// What a picture would show of the light in that camera's pixels: the curve of tone_mapping.wgsl.
fn developed(pixels: &[Vec3]) -> Vec<Vec3> {
    let develop = |&pixel: &Vec3| {
        let radiance = 2.0 * to_linear(pixel);
        let x = radiance.lerp(Vec3::splat(LinearRgba::from_vec3(radiance).luminance()), 0.04);
        Srgba::from(LinearRgba::from_vec3(x * (1.9 * x + 0.42) / (x * (1.88 * x + 0.95) + 0.5))).to_vec3()
            * 255.0
    };
    pixels.iter().map(develop).collect()
}

#[test]
fn each_camera_of_a_game_shows_what_a_picture_from_there_shows() {
    let world = still_world();
    let views = two_views(&world);
    let pictures = views.map(|view| picture(&world, view));
    assert!(difference(&pictures[0], &pictures[1]) > 15.0);

    let mut game = Game::new(world);
    let cameras = views.map(|view| game.add_camera(&view));
    cameras.iter().for_each(|camera| game.insert(camera.entity, linear_camera()));
    for (camera, picture) in cameras.iter().zip(&pictures) {
        let off_by = difference(&developed(&game.pixels(camera)), picture);
        assert!(off_by < 2.0, "{off_by}");
    }

    // The two now need different pipelines in one frame.
    game.insert(cameras[0].entity, Msaa::Sample4);
    game.insert(cameras[1].entity, Hdr);
    for (camera, picture) in cameras.iter().zip(&pictures) {
        let off_by = difference(&developed(&game.pixels(camera)), picture);
        assert!(off_by < 2.0, "{off_by}");
    }
}

#[test]
fn without_bevys_pbr_a_camera_shows_the_picture_itself() {
    let world = still_world();
    let view = two_views(&world)[0];
    let picture = picture(&world, view);
    let mut game = Game::with(world, |plugins| plugins.disable::<PbrPlugin>());
    let camera = game.add_camera(&view);
    for msaa in [Msaa::Off, Msaa::Sample4] {
        game.insert(camera.entity, msaa);
        let off_by = difference(&game.pixels(&camera), &picture);
        assert!(off_by < 2.0, "{off_by}");
    }
}

#[test]
fn a_split_screen_shows_two_places_that_are_far_apart() {
    let world = still_world();
    let views = [two_views(&world)[0], view_over(&world, [60_000.0, -40_000.0], 80.0, 130.0, -30.0)];
    let mut game = Game::new(world);
    let cameras = views.map(|view| game.add_camera(&view));
    let alone = cameras.each_ref().map(|camera| game.pixels(camera));
    let half = UVec2::new(SIZE[0] / 2, SIZE[1]);
    for (side, camera) in (0..).zip(&cameras) {
        let viewport =
            Viewport { physical_position: UVec2::X * half * side, physical_size: half, ..default() };
        let settings = Camera { order: side as isize, viewport: Some(viewport), ..default() };
        game.insert(camera.entity, (settings, RenderTarget::from(cameras[0].target.clone())));
    }
    let columns = |pixels: &[Vec3], first: u32| -> Vec<Vec3> {
        pixels
            .chunks(SIZE[0] as usize)
            .flat_map(|row| &row[first as usize..][..half.x as usize])
            .copied()
            .collect()
    };
    let split = game.pixels(&cameras[0]);
    let [left, right] = [0, half.x].map(|first| columns(&split, first));
    assert!(difference(&left, &right) > 10.0);
    for (side, alone) in [left, right].iter().zip(&alone) {
        let off_by = difference(side, &columns(alone, half.x / 2));
        assert!(off_by < 1.5, "{off_by}");
    }
}

#[test]
fn a_games_mesh_hides_the_land_and_is_hidden_by_it() {
    let world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -90.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let red_box = game.add_red_box(eye_of(&view) - Vec3::Y * 70.0, 20.0);
    let above_ground = red_pixels(&game.pixels(&camera));
    assert!((400..1200).contains(&above_ground), "{above_ground}");

    game.0.world_mut().get_mut::<Transform>(red_box).unwrap().translation.y -= 70.0;
    assert_eq!(red_pixels(&game.pixels(&camera)), 0);
}

#[test]
fn an_orthographic_camera_is_a_map_from_any_height() {
    const CELL_M: f32 = 100.0;
    let mut world = still_world();
    world.water.level = 0.45;
    let mut game = Game::new(world);
    let camera = game.add_camera(&View::new([0.0, 3000.0, 0.0], 0.0, -90.0));
    let scaling_mode = ScalingMode::FixedVertical { viewport_height: CELL_M * SIZE[1] as f32 };
    game.insert(
        camera.entity,
        Projection::from(OrthographicProjection {
            scaling_mode,
            far: 1e5,
            ..OrthographicProjection::default_3d()
        }),
    );
    game.add_red_box(Vec3::new(-4000.0, 1500.0, 0.0), 10.0 * CELL_M);
    let map = game.pixels(&camera);
    assert_eq!(red_pixels(&map), 100);

    let corner = SIZE.map(|side| f64::from(CELL_M) * (0.5 - f64::from(side) / 2.0));
    let grid = Grid::new(corner, CELL_M.into(), SIZE[0] as usize, SIZE[1] as usize);
    let (heights, sea_m) =
        (game.terrain().heights(&grid, &Cancel::new()).unwrap(), game.terrain().world().sea_level_m() as f32);
    for (is_sea, depths_m) in [(true, 40.0..f32::MAX), (false, f32::MIN..-40.0)] {
        let of_kind: Vec<_> =
            map.iter().zip(&heights).filter(|&(_, height)| depths_m.contains(&(sea_m - height))).collect();
        let right = of_kind.iter().filter(|(pixel, _)| (pixel.z > pixel.x + 20.0) == is_sea).count();
        assert!(of_kind.len() > 1000 && right * 100 > of_kind.len() * 95, "{right} of {}", of_kind.len());
    }

    game.move_to(camera.entity, Vec3::Y * 60_000.0);
    let from_higher = difference(&game.pixels(&camera), &map);
    assert!(from_higher < 2.0, "{from_higher}");
}

#[test]
fn the_camera_keeps_its_settings_and_its_effects_draw_the_same_land() {
    let world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -60.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let place = eye_of(&view) + Vec3::new(0.0, -52.0, -30.0);
    let red = StandardMaterial { base_color: Color::srgb(1.0, 0.0, 0.0), ..default() };
    let forward_box = game.add_box(place, 12.0, red.clone());
    let plain = game.pixels(&camera);
    assert!(red_pixels(&plain) > 200);

    game.0.world_mut().despawn(forward_box);
    let deferred = StandardMaterial { opaque_render_method: OpaqueRendererMethod::Deferred, ..red };
    game.add_box(place, 12.0, deferred.clone());
    game.add_box(place + Vec3::new(40.0, -150.0, 0.0), 12.0, deferred);
    let effects = (TemporalAntiAliasing::default(), ScreenSpaceAmbientOcclusion::default(), DeferredPrepass);
    game.insert(camera.entity, effects);
    let with_effects = game.pixels(&camera);
    assert!(red_pixels(&with_effects).abs_diff(red_pixels(&plain)) < 60);
    let off_by = difference(&with_effects, &plain);
    assert!(off_by < 3.0, "{off_by}");

    game.0.insert_resource(Quality::High).update();
    let settings = game.0.world().entity(camera.entity);
    assert_eq!((settings.get::<Msaa>(), settings.contains::<Fxaa>()), (Some(&Msaa::Off), false));
}

/// Shows the prepass: the normal's y, the distance ahead in units of 200 m, and the motion down the picture.
#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct PrepassWindow {}

const PREPASS_SHADER: Handle<Shader> = uuid_handle!("5c7d2f0e-3a1b-4f7e-9d41-6b1f0a8c2e19");
const PREPASS_SOURCE: &str = "
#import bevy_pbr::{forward_io::VertexOutput, prepass_utils}
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4f {
    let up = prepass_utils::prepass_normal(in.position, 0u).y;
    let ahead_m = 0.1 / prepass_utils::prepass_depth(in.position, 0u);
    return vec4f(up, ahead_m / 200.0, 20.0 * prepass_utils::prepass_motion_vector(in.position, 0u).y, 1.0);
}";

impl Material for PrepassWindow {
    fn fragment_shader() -> ShaderRef {
        PREPASS_SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Blend
    }

    fn enable_prepass() -> bool {
        false
    }
}

#[test]
fn the_prepass_has_the_depth_normals_and_motion_of_ground_and_water() {
    const STEP_M: f32 = 2.0;
    let world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -90.0);
    let mut game = Game::with(world, |plugins| plugins.add(MaterialPlugin::<PrepassWindow>::default()));
    let camera = game.add_camera(&view);
    let app = game.0.world_mut();
    app.resource_mut::<Assets<Shader>>()
        .insert(&PREPASS_SHADER, Shader::from_wgsl(PREPASS_SOURCE, file!()))
        .unwrap();
    let pane = Mesh3d(app.resource_mut::<Assets<Mesh>>().add(Rectangle::from_length(9.0)));
    let material = MeshMaterial3d(app.resource_mut::<Assets<PrepassWindow>>().add(PrepassWindow {}));
    app.spawn((pane, material, NotShadowCaster, Transform::from_xyz(0.0, 0.0, -1.0), ChildOf(camera.entity)));
    game.insert(camera.entity, (DepthPrepass, NormalPrepass, MotionVectorPrepass));
    let ground = game.terrain().surface(&Grid::new([view.x, view.z], 1.0, 1, 1), &Cancel::new()).unwrap();
    let flood = (view.y - 60.0) / game.terrain().world().shape.height;

    for (level, up, ahead_m) in [(0.0, ground.normal[0][1], 100.0), (flood, 1.0, 60.0)] {
        game.set("water.level", &level.to_string());
        let at_rest = to_linear(around(&game.pixels(&camera), [0, 0]));
        assert!(
            at_rest.abs_diff_eq(Vec3::new(up, ahead_m / 200.0, 0.0), 0.02),
            "{at_rest}, not {up} and {ahead_m}"
        );

        // A step to the north moves the land down the picture.
        game.0.world_mut().get_mut::<Transform>(camera.entity).unwrap().translation.z -= STEP_M;
        let moved = to_linear(around(&game.next_frame(&camera), [0, 0])).z / 20.0;
        let wanted = STEP_M / (2.0 * ahead_m * (view.fov.to_radians() as f32 / 2.0).tan());
        assert!((moved / wanted - 1.0).abs() < 0.05, "{moved}, not {wanted}");
        game.move_to(camera.entity, eye_of(&view));
    }
}

#[test]
fn replaced_plants_are_not_drawn_within_their_range() {
    let (world, view) = wood();
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    game.insert(camera.entity, Msaa::Sample4);
    let forest = game.pixels(&camera);
    let mut without = |replaced: ReplacedPlants| {
        game.0.insert_resource(replaced);
        difference(&game.pixels(&camera), &forest)
    };
    let all = || ReplacedPlants::new(PlantKind::ALL.iter().copied());
    let changes = [ReplacedPlants::new([PlantKind::Cactus]), all().within(20.0), all().within(300.0), all()]
        .map(&mut without);
    assert!(
        changes[0] < 0.1 && changes[1] < 0.1 && changes[2] > 8.0 && changes[2] == changes[3],
        "{changes:?}"
    );
}
