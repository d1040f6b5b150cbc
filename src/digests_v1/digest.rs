//! The 64-bit FNV-1a hash, which is the same on every platform and in every release.
//!
//! For each byte, `hash = (hash ^ byte) * PRIME`. Numbers are fed in little-endian order.

const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x0000_0100_0000_01b3;

/// The hash of one layer's values.
pub(super) struct Digest {
    hash: u64,
    /// Whether the layer holds at least two different values.
    pub(super) varies: bool,
}

impl Digest {
    /// Every `f32` and `u32` is exact as an `f64`, so no bit of a value is lost.
    pub(super) fn of<T: Into<f64>>(values: impl IntoIterator<Item = T>) -> Self {
        let words: Vec<u64> = values.into_iter().map(|value| portable_bits(value.into())).collect();
        Self {
            hash: fnv1a(words.iter().flat_map(|word| word.to_le_bytes())),
            varies: words.iter().any(|&word| word != words[0]),
        }
    }

    pub(super) fn hex(&self) -> String {
        format!("{:016x}", self.hash)
    }
}

/// Processors differ in the bits of a NaN and in the sign of `max(0.0, -0.0)`, so neither counts.
fn portable_bits(value: f64) -> u64 {
    if value.is_nan() {
        u64::MAX
    } else if value == 0.0 {
        0
    } else {
        value.to_bits()
    }
}

fn fnv1a(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}

#[test]
fn the_hash_is_fnv_1a_and_sees_the_last_bit_of_a_value() {
    assert_eq!(fnv1a(*b"foobar"), 0x8594_4171_f739_67e8);
    assert_ne!(Digest::of([1.0_f32]).hex(), Digest::of([1.0_f32.next_up()]).hex());
    assert_eq!(Digest::of([f32::NAN, 0.0]).hex(), Digest::of([-f32::NAN, -0.0]).hex());
}
