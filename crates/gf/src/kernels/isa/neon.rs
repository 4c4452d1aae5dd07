//! NEON, which is compiled in only where the target always has it.

use core::arch::aarch64::*;

use super::{Element, Isa, intrinsics, memory_access};

#[derive(Clone, Copy)]
pub struct Neon;

impl Isa for Neon {
    type Vector = uint8x16_t;
    const BYTES: usize = 16;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    memory_access!(vld1q_u8, vst1q_u8);

    intrinsics! {
        splat(byte: u8) => vdupq_n_u8(byte);
        splat16(word: u16) => vreinterpretq_u8_u16(vdupq_n_u16(word));
        table(bytes: &[u8; 16]) => vld1q_u8(bytes.as_ptr());
        shuffle(table: uint8x16_t, indices: uint8x16_t) => vqtbl1q_u8(table, indices);
        shuffle_or_zero(table: uint8x16_t, indices: uint8x16_t) => vqtbl1q_u8(table, indices);
        and(a: uint8x16_t, b: uint8x16_t) => vandq_u8(a, b);
        xor(a: uint8x16_t, b: uint8x16_t) => veorq_u8(a, b);
        add(a: uint8x16_t, b: uint8x16_t) => vaddq_u8(a, b);
        add16(a: uint8x16_t, b: uint8x16_t) =>
            vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)));
        sub(a: uint8x16_t, b: uint8x16_t) => vsubq_u8(a, b);
        min(a: uint8x16_t, b: uint8x16_t) => vminq_u8(a, b);
        down_a_nibble16(a: uint8x16_t) => vreinterpretq_u8_u16(vshrq_n_u16::<4>(vreinterpretq_u16_u8(a)));
        up_a_byte16(a: uint8x16_t) => vreinterpretq_u8_u16(vshlq_n_u16::<8>(vreinterpretq_u16_u8(a)));
        where_negative(signs: uint8x16_t, a: uint8x16_t) => vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(signs)), a);
        where_negative16(signs: uint8x16_t, a: uint8x16_t) =>
            vandq_u8(vreinterpretq_u8_u16(vcltzq_s16(vreinterpretq_s16_u8(signs))), a);
    }
}
