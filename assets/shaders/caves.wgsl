// Caves, the holes that they make in the ground, and the cutaway that lays them open.

// `CUT_M` in src/mesh/cave.rs.
const CAVE_CUT = 1.5;
const CAVE_LEVEL = 1.0;

// Holes are cut only well inside the distance to which caves are loaded.
fn is_cut_open(in: Surface, land: Land, within: f32) -> bool {
    return land.to_cave < within && in.detail.y + in.detail.x < CAVE_LEVEL + 0.05;
}

@fragment
fn holed_fragment(in: Surface) -> @location(0) vec4f {
    let spot = spot_at(in);
    let colour = shore_colour(in, spot);
    // A skirt, which has no area on the map, would hang through the thin roof near a mouth.
    let is_skirt = determinant(mat2x2f(dpdx(in.local.xz), dpdy(in.local.xz))) == 0.0;
    if is_cut_open(in, spot.land, select(CAVE_CUT, NEAR_CAVE, is_skirt)) {
        discard;
    }
    return colour;
}

// Bare rock with no soil or snow, whichever way it faces.
fn bare_rock(local: vec3f, normal: vec3f) -> Material {
    let footprint = pixel_footprint(distance(local, frame.eye), 0.6);
    let across = local.xz + local.y * vec2f(0.3, -0.2);
    let broad = broad_pattern(local.xz, footprint);
    return rock_material(local, normal, frame.rock, broad, middle_pattern(pattern_uv(across, MIDDLE_PERIOD), broad, footprint), footprint);
}

@fragment
fn cave_fragment(solid: SolidSurface) -> @location(0) vec4f {
    let in = Surface(solid.clip, solid.local, solid.texels, solid.detail);
    var spot = solid_spot(solid, in);
    spot.land.to_cave = NEAR_CAVE;
    let daylight = saturate(solid.normal.w);
    // The sun reaches only what is as good as outside.
    let exposed = smoothstep(0.75, 1.0, daylight);
    spot.sun *= exposed;
    spot.sun_above *= exposed;
    let outside = through_air(ground_colour(in, spot), in.local);

    // At a sharp crease a face may lie across its vertices' normals, which would stretch the rock.
    let face = normalize(cross(dpdy(in.local), dpdx(in.local)));
    var rock = bare_rock(in.local, normalize(mix(face, spot.land.normal, smoothstep(0.35, 0.7, dot(face, spot.land.normal)))));
    // Water has worn the walls smooth, and left silt on the floor.
    let silt = smoothstep(0.8, 0.95, mix(spot.land.normal.y, rock.normal.y, 0.3));
    rock.normal = normalize(mix(rock.normal, spot.land.normal, 0.45 + 0.35 * silt));
    rock.albedo = mix(rock.albedo, frame.rock * vec3f(1.1, 0.92, 0.68), silt * 0.65);
    let from_mouth = (frame.ambient + frame.light * frame.light_direction.y * 0.2) * pow(daylight, 0.7) * (0.8 + 0.3 * rock.normal.y);
    let inside = rock.albedo * ((from_mouth + 0.025) * rock.open + headlamp(in.local, rock.normal) * mix(rock.open, 1.0, 0.3));
    return vec4f(develop(mix(inside, outside, smoothstep(0.6, 0.95, daylight)), in.clip.xy), 1.0);
}

// The cutaway has a light of its own, from above and behind the eye, at any hour.
fn exhibit(material: Material, local: vec3f, pixel: vec2f) -> vec4f {
    let lamp = normalize(UP * 0.9 - frame.forward * 0.5 + cross(frame.forward, UP) * 0.6);
    let light = 0.35 * material.open + 1.5 * saturate(dot(material.normal, lamp));
    return vec4f(develop(material.albedo * light / frame.exposure, pixel), 1.0);
}

// Roofs face away from the eye and are culled, so each passage shows its floor. The colour runs
// from yellow near the surface to red at the greatest depth.
@fragment
fn cut_cave_fragment(solid: SolidSurface) -> @location(0) vec4f {
    var rock = bare_rock(solid.local, normalize(solid.normal.xyz));
    let burial = saturate((ground_height(Place(solid.texels.xy, 1)) - solid.local.y) / frame.pit_depth);
    let colour = mix(mix(vec3f(0.62, 0.46, 0.16), vec3f(0.7, 0.26, 0.06), saturate(burial * 2.0)), vec3f(0.34, 0.05, 0.05), saturate(burial * 2.0 - 1.0));
    rock.albedo = colour * mix(1.0, luminance(rock.albedo) / (luminance(frame.rock) + 1e-3), 0.5);
    // The collar of ground around a mouth has nothing left to join.
    if solid.normal.w > 0.99 && burial * frame.pit_depth < 1.6 {
        discard;
    }
    return exhibit(rock, solid.local, solid.clip.xy);
}

// The pit's floor is the ground lowered, and its walls are the skirts, turned up to meet the land.
@vertex
fn pit_vertex(@builtin(vertex_index) index: u32, piece: Patch) -> Surface {
    var out = patch_surface(index, piece, vec3f(0.0, 0.0, 1.0));
    let is_skirt = index >= PATCH_VERTICES * PATCH_VERTICES;
    let is_brow = is_skirt && into_pit(out.local.xz) < 0.1;
    // A wall leans in from its brow, which keeps it in front of the skirts of the land around it.
    let foot = clamp(out.local.xz, frame.pit.xy + 0.2, frame.pit.zw - 0.2);
    out.local = select(vec3f(foot.x, out.local.y - frame.pit_depth - 8.0 * f32(is_skirt), foot.y), out.local, is_brow);
    out.clip = to_clip(out.local);
    return out;
}

@fragment
fn pit_fragment(in: Surface) -> @location(0) vec4f {
    let face = normalize(cross(dpdy(in.local), dpdx(in.local)));
    let is_wall = abs(face.y) < 0.05;
    var rock = bare_rock(in.local, select(land_at(in.texels.xy).normal, face, is_wall));
    rock.albedo *= select(vec3f(0.13, 0.15, 0.19), vec3f(0.75, 0.6, 0.45) * (1.0 + 0.6 * pattern(FRACTAL, vec2f(0.2, in.local.y / 256.0), 0.004).z), is_wall);
    // A skirt between two patches rises with the wall that it ends on.
    let is_above_floor = in.local.y > ground_height(Place(in.texels.xy, 0)) - frame.pit_depth + 1.0;
    if is_wall && is_above_floor && into_pit(in.local.xz) > 0.3 {
        discard;
    }
    return exhibit(rock, in.local, in.clip.xy);
}
