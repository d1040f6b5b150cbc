// What the shaders of a Farhills scene share.

// Turns each octave of noise, so that their lattices do not line up.
const mat3 OCTAVE_TURN = mat3(vec3(2.0, 2.0, -1.0) / 3.0, vec3(-1.0, 2.0, 2.0) / 3.0, vec3(2.0, -1.0, 2.0) / 3.0);
// Large odd numbers, which scatter the bits of a lattice point.
const uvec3 HASH_FACTORS = uvec3(2654435761u, 2246822519u, 3266489917u);

// Value noise from -1 to 1, in two channels.
vec2 noise(vec3 at) {
	vec2 sum = vec2(0.0);
	for (int corner = 0; corner < 8; corner++) {
		vec3 node = floor(at) + vec3(ivec3(corner & 1, corner >> 1 & 1, corner >> 2));
		uvec3 bits = uvec3(ivec3(node)) * HASH_FACTORS;
		uvec2 random = (bits.x ^ bits.y ^ bits.z) * HASH_FACTORS.xy >> 16u;
		vec3 nearness = smoothstep(0.0, 1.0, 1.0 - abs(at - node));
		sum += (vec2(random) / 32767.5 - 1.0) * nearness.x * nearness.y * nearness.z;
	}
	return sum;
}

// The meshes' vertex colours are linear, and the Compatibility renderer takes an albedo as sRGB.
vec3 as_albedo(vec3 linear, bool is_srgb) {
	return is_srgb ? pow(linear, vec3(1.0 / 2.2)) : linear;
}
