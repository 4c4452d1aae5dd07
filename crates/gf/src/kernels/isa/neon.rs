//! NEON, which is compiled in only where the target always has it.

use core::arch::aarch64::*;

use super::{Element, Isa, KernelName, intrinsics, memory_access};

#[derive(Clone, Copy)]
pub struct Neon;

impl Isa for Neon {
    type Vector = uint8x16_t;
    const BYTES: usize = 16;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<K: KernelName, R>(self, _: K, work: impl FnOnce() -> R) -> R {
        work()
    }

    memory_access!(vld1q_u8, vst1q_u8);

    #[inline(always)]
    fn load_lanes<'a, E: Element>(self, source: impl Fn(usize) -> &'a [E]) -> uint8x16_t {
        self.load(source(0))
    }

    #[inline(always)]
    fn unzip<E: Element>(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        // SAFETY: the target has NEON, and these instructions touch no memory.
        unsafe {
            if size_of::<E>() == 1 {
                return (vuzp1q_u8(a, b), vuzp2q_u8(a, b));
            }
            let (a, b) = (vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
            (vreinterpretq_u8_u16(vuzp1q_u16(a, b)), vreinterpretq_u8_u16(vuzp2q_u16(a, b)))
        }
    }

    #[inline(always)]
    fn zip<E: Element>(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        // SAFETY: as in `unzip`.
        unsafe {
            if size_of::<E>() == 1 {
                return (vzip1q_u8(a, b), vzip2q_u8(a, b));
            }
            let (a, b) = (vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
            (vreinterpretq_u8_u16(vzip1q_u16(a, b)), vreinterpretq_u8_u16(vzip2q_u16(a, b)))
        }
    }

    #[inline(always)]
    fn zeros<E: Element>(self, a: uint8x16_t) -> u64 {
        /// Lane i holds bit i.
        const BITS: u64 = 0x8040_2010_0804_0201;
        // SAFETY: as in `unzip`.
        unsafe {
            let gather = |flags| u64::from(vaddv_u8(vand_u8(flags, vcreate_u8(BITS))));
            if size_of::<E>() == 1 {
                let flags = vceqzq_u8(a);
                gather(vget_low_u8(flags)) | gather(vget_high_u8(flags)) << 8
            } else {
                gather(vmovn_u16(vceqzq_u16(vreinterpretq_u16_u8(a))))
            }
        }
    }

    intrinsics! {
        splat(byte: u8) => vdupq_n_u8(byte);
        splat16(word: u16) => vreinterpretq_u8_u16(vdupq_n_u16(word));
        table(bytes: &[u8; 16]) => vld1q_u8(bytes.as_ptr());
        shuffle(table: uint8x16_t, indices: uint8x16_t) => vqtbl1q_u8(table, indices);
        shuffle_or_zero(table: uint8x16_t, indices: uint8x16_t) => vqtbl1q_u8(table, indices);
        permute(a: uint8x16_t, indices: uint8x16_t) => vqtbl1q_u8(a, indices);
        and(a: uint8x16_t, b: uint8x16_t) => vandq_u8(a, b);
        xor(a: uint8x16_t, b: uint8x16_t) => veorq_u8(a, b);
        add(a: uint8x16_t, b: uint8x16_t) => vaddq_u8(a, b);
        add16(a: uint8x16_t, b: uint8x16_t) =>
            vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)));
        sub(a: uint8x16_t, b: uint8x16_t) => vsubq_u8(a, b);
        min(a: uint8x16_t, b: uint8x16_t) => vminq_u8(a, b);
        down16(a: uint8x16_t, bits: u32) =>
            vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(a), vdupq_n_s16(-(bits as i16))));
        up16(a: uint8x16_t, bits: u32) =>
            vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(a), vdupq_n_s16(bits as i16)));
        where_negative(signs: uint8x16_t, a: uint8x16_t) => vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(signs)), a);
        where_negative16(signs: uint8x16_t, a: uint8x16_t) =>
            vandq_u8(vreinterpretq_u8_u16(vcltzq_s16(vreinterpretq_s16_u8(signs))), a);
    }
}
