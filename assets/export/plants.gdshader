// Farhills plants. Both sides of a leaf have the normal of its crown.
shader_type spatial;
render_mode cull_disabled, specular_disabled;

#include "common.gdshaderinc"

uniform sampler2D picture : source_color, filter_linear_mipmap;
uniform vec4 base_colour : source_color;
// The distances between which a plant is drawn.
uniform vec2 range_m;

const float ALPHA_CUTOFF = 0.42;
// Mipmaps thin out leaves, so alpha gains this much with each.
const float ALPHA_GAIN_PER_MIP = 0.12;
const vec3 TRANSLUCENCY = vec3(0.3, 0.3, 0.1);

void vertex() {
	float distance_m = distance(MODEL_MATRIX[3].xyz, MAIN_CAM_INV_VIEW_MATRIX[3].xyz);
	VERTEX *= step(range_m.x, distance_m) * step(distance_m, range_m.y);
}

void fragment() {
	vec4 texel = texture(picture, UV);
	vec2 texels = fwidth(UV) * vec2(textureSize(picture, 0));
	float mip = log2(max(max(texels.x, texels.y), 1.0));
	ALBEDO = texel.rgb * base_colour.rgb * as_albedo(COLOR.rgb, OUTPUT_IS_SRGB);
	ALPHA = texel.a * (1.0 + ALPHA_GAIN_PER_MIP * mip);
	ALPHA_SCISSOR_THRESHOLD = ALPHA_CUTOFF;
	NORMAL = FRONT_FACING ? NORMAL : -NORMAL;
	BACKLIGHT = TRANSLUCENCY;
}
