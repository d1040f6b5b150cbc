// Lights a material: Lambert diffuse with a rough-surface term, a Blinn-Phong highlight,
// hemispheric ambient light, and estimates of the light that has bounced once.
#define_import_path farhills::lighting

#import farhills::bindings::{scene, view}
#import farhills::material::Material
#import farhills::math::{UP, fade_in, unit}

// The sky's light on a wall, what facing up adds, and what facing the sun's side adds.
const SKY_LIGHT_WEIGHTS = vec3f(0.6, 0.4, 0.22);
// The mean albedo of the land around a point, which bounces direct light onto it. Ground takes this share of its own.
const SURROUNDING_ALBEDO: vec3f = vec3f(0.085, 0.092, 0.06);
const OWN_SURROUNDINGS = 0.65;
// A slope that faces away from the light looks at slopes that face it, and gets this much more from them.
const FACING_BOUNCE = 0.9;
// The share of a wall's view that is sky in open country, and what facing up adds.
const SKY_VIEW_WEIGHTS = vec2f(0.5, 0.33);

// The share of the light on a crown that reaches what is under it.
const LEAF_SCATTERING = vec3f(0.07, 0.066, 0.028);
const LEAF_SINE_BIAS = 0.5;

// Rough ground is brighter than Lambert's law at a grazing light, and when seen from the light's side.
const GRAZING_GAIN = 0.35;
const OPPOSITION_GAIN = 0.12;
// The share of a material's occlusion that direct light ignores.
const DIRECT_OCCLUSION_RELIEF = 0.45;
const BLINN_PHONG_EXPONENT = 40.0;

// Above the eye, so that relief casts some shading.
const HEADLAMP_HEIGHT_M = 0.8;
const HEADLAMP_LIGHT = vec3f(1.0, 0.88, 0.72) * 3.6;
// The cosines from the view's axis over which the beam rises, and the share that spills outside it.
const HEADLAMP_CONE = vec2f(0.75, 0.98);
const HEADLAMP_SPILL = 0.2;
// Wrapped diffuse: the light on a surface that is edge-on to the lamp.
const HEADLAMP_WRAP = 0.22;
// The square of the distance at which the lamp's light is halved.
const HEADLAMP_FALLOFF_SQ_M = 420.0;

// Light from the sky and from the sunlit land around.
fn ambient_light(normal: vec3f, sky_visibility: f32, surroundings: vec3f) -> vec3f {
    return ambient_light_facing(normal.y, dot(normal.xz, scene.light_direction.xz), sky_visibility, surroundings);
}

// The same from the normal's parts: straight up, and along the light's way over the map.
fn ambient_light_facing(up: f32, sunward: f32, sky_visibility: f32, surroundings: vec3f) -> vec3f {
    let sky = scene.ambient * dot(SKY_LIGHT_WEIGHTS, vec3f(1.0, up, sunward)) * sky_visibility;
    let bounced = scene.sunlit_ground * surroundings * (1.3 - FACING_BOUNCE * sunward);
    return sky + bounced * (1.0 - sky_visibility * (SKY_VIEW_WEIGHTS.x + SKY_VIEW_WEIGHTS.y * up));
}

// Light that has passed through leaves or bounced off them. `sun` is the share that hits them.
fn leaf_scattered_light(sun: f32) -> vec3f {
    return scene.light * sun * LEAF_SCATTERING * (LEAF_SINE_BIAS + scene.light_direction.y);
}

// Snow all round adds up to this share of the sky's light to what stands out of it.
const SNOW_BOUNCE = 1.1;

fn light_off_snow(cover: f32) -> vec3f {
    return scene.ambient * SNOW_BOUNCE * cover;
}

// Blades of grass face every way, so this share of the direct light ignores the slope. They pass this much more to an eye
// that looks at the light.
const BLADE_DIFFUSE = 0.2;
const BLADE_TRANSLUCENCY = 0.45;

// The share of the direct light that grass gets on top of Lambert's `cosine`.
fn blade_light(cosine: f32, ray: vec3f) -> f32 {
    let against = saturate(dot(ray, scene.light_direction));
    return BLADE_DIFFUSE * (1.0 - saturate(cosine)) + BLADE_TRANSLUCENCY * against * against * against;
}

// `sun` is the share of the direct light that reaches the point.
fn shade(surface: Material, ray: vec3f, sun: f32, sky_visibility: f32) -> vec3f {
    let direct = scene.light * sun;
    let lambert = saturate(dot(surface.normal, scene.light_direction));
    let rough = lambert * (1.0 + GRAZING_GAIN * (1.0 - lambert)) * (1.0 - OPPOSITION_GAIN * dot(ray, scene.light_direction));
    let diffuse = direct * rough * mix(surface.occlusion, 1.0, DIRECT_OCCLUSION_RELIEF)
        + ambient_light(surface.normal, sky_visibility, mix(SURROUNDING_ALBEDO, surface.albedo, OWN_SURROUNDINGS)) * surface.occlusion;
    let half_vector = unit(scene.light_direction - ray);
    let highlight = pow(saturate(dot(surface.normal, half_vector)), BLINN_PHONG_EXPONENT) * lambert * surface.specular;
    return surface.albedo * diffuse + direct * highlight;
}

// The spot light that comes on underground.
fn headlamp_light(local: vec3f, normal: vec3f) -> vec3f {
    let offset = view.eye + UP * HEADLAMP_HEIGHT_M - local;
    let to_lamp = unit(offset);
    let beam = HEADLAMP_SPILL + fade_in(HEADLAMP_CONE, -dot(to_lamp, view.forward));
    let diffuse = saturate(mix(dot(normal, to_lamp), 1.0, HEADLAMP_WRAP));
    return HEADLAMP_LIGHT * view.underground * beam * diffuse / (1.0 + dot(offset, offset) / HEADLAMP_FALLOFF_SQ_M);
}
