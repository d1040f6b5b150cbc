// Farhills water. The mesh's second UVs are its velocity in m/s, which carries the ripples along.
shader_type spatial;
render_mode depth_draw_always;

#include "common.gdshaderinc"

uniform vec3 deep_colour : source_color = vec3(0.08, 0.2, 0.25);
uniform vec3 shallow_colour : source_color = vec3(0.12, 0.42, 0.42);
uniform float clarity_m = 10.0;
uniform sampler2D depth_texture : hint_depth_texture, filter_nearest;

// Two sets of ripples take turns, so that neither is stretched for longer than this.
const float CYCLE_S = 3.0;
const float RIPPLE_M = 1.6;
const float RIPPLE_SLOPE = 0.12;
// Ripples fade out over this distance, before they would shimmer.
const float RIPPLE_RANGE_M = 600.0;
const vec2 BREEZE_M_PER_S = vec2(0.25, 0.1);
// Water turns white between these speeds.
const vec2 FOAM_M_PER_S = vec2(2.6, 5.0);
// The optical depth of a path of `clarity_m`.
const float EXTINCTION = 3.0;

varying vec2 place;

vec2 ripples(vec2 at) {
	vec3 turned = OCTAVE_TURN * vec3(at, 0.0) / RIPPLE_M;
	return noise(turned) + noise(OCTAVE_TURN * turned / 3.7);
}

void vertex() {
	place = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xz;
}

void fragment() {
	vec2 velocity = UV2 + BREEZE_M_PER_S;
	vec2 phases = fract(TIME / CYCLE_S + vec2(0.0, 0.5));
	vec2 drift = velocity * CYCLE_S;
	vec2 slope = mix(ripples(place - drift * phases.x), ripples(place - drift * phases.y), abs(2.0 * phases.x - 1.0));
	slope *= exp(-length(VERTEX) / RIPPLE_RANGE_M);
	NORMAL = normalize(mat3(VIEW_MATRIX) * vec3(RIPPLE_SLOPE * slope.x, 1.0, RIPPLE_SLOPE * slope.y));

	vec3 behind = vec3(SCREEN_UV * 2.0 - 1.0, texture(depth_texture, SCREEN_UV).r);
	// The Compatibility renderer's clip space runs from -1, and it alone writes sRGB.
	behind.z = OUTPUT_IS_SRGB ? behind.z * 2.0 - 1.0 : behind.z;
	vec4 bed = INV_PROJECTION_MATRIX * vec4(behind, 1.0);
	float path_m = distance(bed.xyz / bed.w, VERTEX);
	float foam = smoothstep(FOAM_M_PER_S.x, FOAM_M_PER_S.y, length(UV2) + 0.7 * slope.x);
	float opacity = 1.0 - exp(-EXTINCTION * path_m / clarity_m);
	ALBEDO = mix(mix(shallow_colour, deep_colour, opacity * opacity), vec3(0.8), foam);
	ALPHA = max(opacity, foam);
	ROUGHNESS = mix(0.1, 0.7, foam);
	SPECULAR = 0.35;
}
