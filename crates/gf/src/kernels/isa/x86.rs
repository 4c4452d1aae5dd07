//! AVX2, with or without GFNI, and AVX-512 with GFNI.

use core::arch::x86_64::*;

use super::{Element, Gfni, Isa, intrinsics, memory_access};

macro_rules! has {
    ($($feature:tt),*) => {{
        #[cfg(feature = "std")]
        let found = $(std::arch::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(feature = "std"))]
        let found = cfg!(all($(target_feature = $feature),*));
        found
    }};
}

#[derive(Clone, Copy)]
pub struct Avx2<const GFNI: bool>(());

#[derive(Clone, Copy)]
pub struct Avx512(());

impl<const GFNI: bool> Avx2<GFNI> {
    pub fn detect() -> Option<Self> {
        (has!("avx2") && (!GFNI || has!("gfni"))).then_some(Self(()))
    }
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "gfni", "bmi2").then_some(Self(()))
    }
}

impl<const GFNI: bool> Isa for Avx2<GFNI> {
    type Vector = __m256i;
    const BYTES: usize = 32;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn plain<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2,gfni")]
        fn with_gfni<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found the features that the chosen function enables.
        unsafe { if GFNI { with_gfni(work) } else { plain(work) } }
    }

    memory_access!(_mm256_loadu_si256, _mm256_storeu_si256);

    intrinsics! {
        splat(byte: u8) => _mm256_set1_epi8(byte as i8);
        splat16(word: u16) => _mm256_set1_epi16(word as i16);
        table(bytes: &[u8; 16]) => _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()));
        shuffle(table: __m256i, indices: __m256i) => _mm256_shuffle_epi8(table, indices);
        shuffle_or_zero(table: __m256i, indices: __m256i) =>
            _mm256_shuffle_epi8(table, _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70)));
        and(a: __m256i, b: __m256i) => _mm256_and_si256(a, b);
        xor(a: __m256i, b: __m256i) => _mm256_xor_si256(a, b);
        add(a: __m256i, b: __m256i) => _mm256_add_epi8(a, b);
        add16(a: __m256i, b: __m256i) => _mm256_add_epi16(a, b);
        sub(a: __m256i, b: __m256i) => _mm256_sub_epi8(a, b);
        min(a: __m256i, b: __m256i) => _mm256_min_epu8(a, b);
        down_a_nibble16(a: __m256i) => _mm256_srli_epi16::<4>(a);
        up_a_byte16(a: __m256i) => _mm256_slli_epi16::<8>(a);
        where_negative(signs: __m256i, a: __m256i) =>
            _mm256_and_si256(_mm256_cmpgt_epi8(_mm256_setzero_si256(), signs), a);
        where_negative16(signs: __m256i, a: __m256i) => _mm256_and_si256(_mm256_srai_epi16::<15>(signs), a);
    }
}

impl Gfni for Avx2<true> {
    intrinsics! {
        splat64(word: u64) => _mm256_set1_epi64x(word as i64);
        affine(bytes: __m256i, matrices: __m256i) => _mm256_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        multiply(a: __m256i, b: __m256i) => _mm256_gf2p8mul_epi8(a, b);
    }
}

/// One bit for each byte of the slice, up to a whole vector.
#[inline(always)]
fn byte_mask<E>(slice: &[E]) -> u64 {
    !u64::MAX.unbounded_shl(size_of_val(slice).min(64) as u32)
}

impl Isa for Avx512 {
    type Vector = __m512i;
    const BYTES: usize = 64;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found exactly these features.
        unsafe { enabled(work) }
    }

    memory_access!(_mm512_loadu_si512, _mm512_storeu_si512);

    #[inline(always)]
    fn load_part<E: Element>(self, source: &[E]) -> __m512i {
        // SAFETY: `self` proves support, and the mask covers only bytes of the slice.
        unsafe { _mm512_maskz_loadu_epi8(byte_mask(source), source.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_part<E: Element>(self, target: &mut [E], vector: __m512i) {
        // SAFETY: as in `load_part`; every bit pattern is a valid `Element`.
        unsafe { _mm512_mask_storeu_epi8(target.as_mut_ptr().cast(), byte_mask(target), vector) }
    }

    intrinsics! {
        splat(byte: u8) => _mm512_set1_epi8(byte as i8);
        splat16(word: u16) => _mm512_set1_epi16(word as i16);
        table(bytes: &[u8; 16]) => _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast()));
        shuffle(table: __m512i, indices: __m512i) => _mm512_shuffle_epi8(table, indices);
        shuffle_or_zero(table: __m512i, indices: __m512i) =>
            _mm512_shuffle_epi8(table, _mm512_adds_epu8(indices, _mm512_set1_epi8(0x70)));
        and(a: __m512i, b: __m512i) => _mm512_and_si512(a, b);
        xor(a: __m512i, b: __m512i) => _mm512_xor_si512(a, b);
        add(a: __m512i, b: __m512i) => _mm512_add_epi8(a, b);
        add16(a: __m512i, b: __m512i) => _mm512_add_epi16(a, b);
        sub(a: __m512i, b: __m512i) => _mm512_sub_epi8(a, b);
        min(a: __m512i, b: __m512i) => _mm512_min_epu8(a, b);
        down_a_nibble16(a: __m512i) => _mm512_srli_epi16::<4>(a);
        up_a_byte16(a: __m512i) => _mm512_slli_epi16::<8>(a);
        where_negative(signs: __m512i, a: __m512i) => _mm512_maskz_mov_epi8(_mm512_movepi8_mask(signs), a);
        where_negative16(signs: __m512i, a: __m512i) => _mm512_and_si512(_mm512_srai_epi16::<15>(signs), a);
    }
}

impl Gfni for Avx512 {
    intrinsics! {
        splat64(word: u64) => _mm512_set1_epi64(word as i64);
        affine(bytes: __m512i, matrices: __m512i) => _mm512_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        multiply(a: __m512i, b: __m512i) => _mm512_gf2p8mul_epi8(a, b);
    }
}
