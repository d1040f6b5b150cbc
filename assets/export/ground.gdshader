// Farhills ground and roads: their texture or vertex colours, with noise for the detail that is finer than those.
shader_type spatial;
render_mode specular_disabled;

#include "common.gdshaderinc"

uniform sampler2D picture : source_color, hint_default_white, filter_linear_mipmap_anisotropic, repeat_disable;

// Rough ground shades itself, and keeps this share of its colour.
const float BRIGHTNESS = 0.55;
const int OCTAVES = 5;
const float COARSEST_M = 24.0;
const float LACUNARITY = 3.3;
// What each octave adds to the brightness in stops, and to the slope.
const float MOTTLE_STOPS = 0.22;
const float BUMP_SLOPE = 0.1;

varying vec3 place;

void vertex() {
	place = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz;
}

void fragment() {
	vec3 at = OCTAVE_TURN * place / COARSEST_M;
	vec2 sum = vec2(0.0);
	for (int octave = 0; octave < OCTAVES; octave++) {
		sum += noise(at) * (1.0 - smoothstep(0.5, 1.5, length(fwidth(at))));
		at = OCTAVE_TURN * at * LACUNARITY;
	}
	vec3 shade = COLOR.rgb * BRIGHTNESS * exp2(MOTTLE_STOPS * vec3(sum.x + 0.3 * sum.y, sum.x, sum.x));
	ALBEDO = texture(picture, UV).rgb * as_albedo(shade, OUTPUT_IS_SRGB);
	NORMAL = normalize(NORMAL + mat3(VIEW_MATRIX) * vec3(sum.y, 0.0, sum.x) * BUMP_SLOPE);
}
