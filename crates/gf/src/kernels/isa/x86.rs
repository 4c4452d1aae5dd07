//! AVX2, with or without GFNI, and AVX-512 with GFNI.

use core::arch::x86_64::*;

use super::{Element, Gfni, Isa, KernelName, intrinsics, list_bits, memory_access};

/// The affine instructions' form of the identity matrix.
const IDENTITY: i64 = 0x0102_0408_1020_4080;

macro_rules! has {
    ($($feature:tt),*) => {{
        #[cfg(feature = "std")]
        let found = $(std::arch::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(feature = "std"))]
        let found = cfg!(all($(target_feature = $feature),*));
        found
    }};
}

/// Every processor with AVX2 counts bits, but a build for AVX2 need not say so. So only run-time
/// detection asks for that, and only then is it used.
fn counts_bits_if_asked() -> bool {
    !cfg!(feature = "std") || has!("popcnt")
}

#[derive(Clone, Copy)]
pub struct Avx2<const GFNI: bool>(());

#[derive(Clone, Copy)]
pub struct Avx512(());

impl<const GFNI: bool> Avx2<GFNI> {
    pub fn detect() -> Option<Self> {
        let has_gfni = has!("gfni");
        (has!("avx2") && counts_bits_if_asked() && (!GFNI || has_gfni)).then_some(Self(()))
    }

    pub fn without_gfni(self) -> Avx2<false> {
        Avx2(())
    }
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let has_vectors = has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
        (has_vectors && has!("gfni", "bmi1", "bmi2") && counts_bits_if_asked()).then_some(Self(()))
    }

    /// The bytes of two vectors, in the given order.
    #[inline(always)]
    fn permute_pair(self, a: __m512i, b: __m512i, order: &[u8; 128]) -> (__m512i, __m512i) {
        let (first, second) = (self.load(order), self.load(&order[64..]));
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe { (_mm512_permutex2var_epi8(a, first, b), _mm512_permutex2var_epi8(a, second, b)) }
    }
}

/// The bytes of the even elements of this size, then those of the odd ones.
const fn unzip_order<const BYTES: usize>(size: usize) -> [u8; BYTES] {
    let mut order = [0; BYTES];
    let mut byte = 0;
    while byte < BYTES {
        let element = byte / size;
        order[element % 2 * BYTES / 2 + element / 2 * size + byte % size] = byte as u8;
        byte += 1;
    }
    order
}

const fn inverse(order: [u8; 128]) -> [u8; 128] {
    let mut inverse = [0; 128];
    let mut byte = 0;
    while byte < 128 {
        inverse[order[byte] as usize] = byte as u8;
        byte += 1;
    }
    inverse
}

impl<const GFNI: bool> Isa for Avx2<GFNI> {
    type Vector = __m256i;
    const BYTES: usize = 32;
    const REGISTERS: usize = 16;

    #[inline(always)]
    fn enter<K: KernelName, R>(self, _: K, work: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found the features that the chosen function enables.
        unsafe { if GFNI { K::avx2_gfni(work) } else { K::avx2(work) } }
    }

    memory_access!(_mm256_loadu_si256, _mm256_storeu_si256);

    #[inline(always)]
    fn load_lanes<'a, E: Element>(self, source: impl Fn(usize) -> &'a [E]) -> __m256i {
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe { _mm256_set_m128i(load_lane(&source, 1), load_lane(&source, 0)) }
    }

    #[inline(always)]
    fn unzip<E: Element>(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        // Shuffles stay within 128 bits, so evens and odds are first gathered there.
        let order = self.table(&const { unzip_order::<16>(size_of::<E>()) });
        // SAFETY: `self` proves support, and these instructions touch no memory.
        unsafe {
            let firsts = self.shuffle(_mm256_permute2x128_si256::<0x20>(a, b), order);
            let seconds = self.shuffle(_mm256_permute2x128_si256::<0x31>(a, b), order);
            (_mm256_unpacklo_epi64(firsts, seconds), _mm256_unpackhi_epi64(firsts, seconds))
        }
    }

    #[inline(always)]
    fn zip<E: Element>(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        // SAFETY: as in `unzip`.
        unsafe {
            let (low, high) = if size_of::<E>() == 1 {
                (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b))
            } else {
                (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b))
            };
            (
                _mm256_permute2x128_si256::<0x20>(low, high),
                _mm256_permute2x128_si256::<0x31>(low, high),
            )
        }
    }

    #[inline(always)]
    fn zeros<E: Element>(self, a: __m256i) -> u64 {
        let zero = self.splat(0);
        // SAFETY: as in `unzip`.
        let bits = unsafe {
            if size_of::<E>() == 1 {
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, zero))
            } else {
                let flags = _mm256_cmpeq_epi16(a, zero);
                let low = _mm256_castsi256_si128(flags);
                let high = _mm256_extracti128_si256::<1>(flags);
                _mm_movemask_epi8(_mm_packs_epi16(low, high))
            }
        };
        u64::from(bits as u32)
    }

    intrinsics! {
        splat(byte: u8) => _mm256_set1_epi8(byte as i8);
        splat16(word: u16) => _mm256_set1_epi16(word as i16);
        table(bytes: &[u8; 16]) => _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()));
        shuffle(table: __m256i, indices: __m256i) => _mm256_shuffle_epi8(table, indices);
        shuffle_or_zero(table: __m256i, indices: __m256i) =>
            _mm256_shuffle_epi8(table, _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70)));
        permute(a: __m256i, indices: __m256i) => _mm256_blendv_epi8(
            _mm256_shuffle_epi8(_mm256_permute4x64_epi64::<0x44>(a), indices),
            _mm256_shuffle_epi8(_mm256_permute4x64_epi64::<0xEE>(a), indices),
            _mm256_slli_epi16::<3>(indices),
        );
        and(a: __m256i, b: __m256i) => _mm256_and_si256(a, b);
        xor(a: __m256i, b: __m256i) => _mm256_xor_si256(a, b);
        add(a: __m256i, b: __m256i) => _mm256_add_epi8(a, b);
        add16(a: __m256i, b: __m256i) => _mm256_add_epi16(a, b);
        sub(a: __m256i, b: __m256i) => _mm256_sub_epi8(a, b);
        min(a: __m256i, b: __m256i) => _mm256_min_epu8(a, b);
        down16(a: __m256i, bits: u32) => _mm256_srl_epi16(a, _mm_cvtsi32_si128(bits as i32));
        up16(a: __m256i, bits: u32) => _mm256_sll_epi16(a, _mm_cvtsi32_si128(bits as i32));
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
        invert(a: __m256i) => _mm256_gf2p8affineinv_epi64_epi8::<0>(a, _mm256_set1_epi64x(IDENTITY));
    }

    #[inline(always)]
    fn transpose_quarters(self, [a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
        // SAFETY: `self` proves support, and these instructions touch no memory.
        unsafe {
            let evens = [_mm256_unpacklo_epi64(a, b), _mm256_unpacklo_epi64(c, d)];
            let odds = [_mm256_unpackhi_epi64(a, b), _mm256_unpackhi_epi64(c, d)];
            [
                _mm256_permute2x128_si256::<0x20>(evens[0], evens[1]),
                _mm256_permute2x128_si256::<0x20>(odds[0], odds[1]),
                _mm256_permute2x128_si256::<0x31>(evens[0], evens[1]),
                _mm256_permute2x128_si256::<0x31>(odds[0], odds[1]),
            ]
        }
    }

    #[inline(always)]
    fn first_byte(self, a: __m256i) -> u8 {
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe { _mm256_cvtsi256_si32(a) as u8 }
    }
}

#[inline(always)]
fn load_lane<'a, E: Element>(source: &impl Fn(usize) -> &'a [E], lane: usize) -> __m128i {
    let len = 16 / size_of::<E>();
    // SAFETY: every x86-64 processor has this load, and the slice holds 16 bytes.
    unsafe { _mm_loadu_si128(source(lane * len)[..len].as_ptr().cast()) }
}

/// One bit for each byte of the slice, up to a whole vector.
#[inline(always)]
fn byte_mask<E>(slice: &[E]) -> u64 {
    !u64::MAX.unbounded_shl(size_of_val(slice).min(64) as u32)
}

impl Isa for Avx512 {
    type Vector = __m512i;
    const BYTES: usize = 64;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<K: KernelName, R>(self, _: K, work: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found exactly the features that this function enables.
        unsafe { K::avx512_gfni(work) }
    }

    memory_access!(_mm512_loadu_si512, _mm512_storeu_si512);

    #[inline(always)]
    fn load_lanes<'a, E: Element>(self, source: impl Fn(usize) -> &'a [E]) -> __m512i {
        // SAFETY: `self` proves support, and these instructions touch no memory.
        unsafe {
            let low = _mm256_set_m128i(load_lane(&source, 1), load_lane(&source, 0));
            let high = _mm256_set_m128i(load_lane(&source, 3), load_lane(&source, 2));
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high)
        }
    }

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

    #[inline(always)]
    fn list_bits(self, bits: u64, first: u32, out: &mut [u32]) {
        if bits.count_ones() > 16 {
            return list_bits(bits, first, out);
        }
        // Unzipping two elements leaves every byte in its place.
        let places = self.load(&const { unzip_order::<64>(32) });
        let out = &mut out[..16];
        // SAFETY: `self` proves support, and the slice holds a whole vector.
        unsafe {
            let places = _mm512_castsi512_si128(_mm512_maskz_compress_epi8(bits, places));
            let places =
                _mm512_add_epi32(_mm512_cvtepu8_epi32(places), _mm512_set1_epi32(first as i32));
            _mm512_storeu_si512(out.as_mut_ptr().cast(), places);
        }
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 128], _: usize, indices: __m512i) -> __m512i {
        let (low, high) = (self.load(table), self.load(&table[64..]));
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe { _mm512_permutex2var_epi8(low, indices, high) }
    }

    #[inline(always)]
    fn unzip<E: Element>(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        self.permute_pair(a, b, &const { unzip_order::<128>(size_of::<E>()) })
    }

    #[inline(always)]
    fn zip<E: Element>(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        self.permute_pair(a, b, &const { inverse(unzip_order::<128>(size_of::<E>())) })
    }

    #[inline(always)]
    fn zeros<E: Element>(self, a: __m512i) -> u64 {
        // SAFETY: `self` proves support, and these instructions touch no memory.
        unsafe {
            if size_of::<E>() == 1 {
                _mm512_testn_epi8_mask(a, a)
            } else {
                _mm512_testn_epi16_mask(a, a).into()
            }
        }
    }

    intrinsics! {
        splat(byte: u8) => _mm512_set1_epi8(byte as i8);
        splat16(word: u16) => _mm512_set1_epi16(word as i16);
        table(bytes: &[u8; 16]) => _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast()));
        shuffle(table: __m512i, indices: __m512i) => _mm512_shuffle_epi8(table, indices);
        shuffle_or_zero(table: __m512i, indices: __m512i) =>
            _mm512_shuffle_epi8(table, _mm512_adds_epu8(indices, _mm512_set1_epi8(0x70)));
        permute(a: __m512i, indices: __m512i) => _mm512_permutexvar_epi8(indices, a);
        and(a: __m512i, b: __m512i) => _mm512_and_si512(a, b);
        xor(a: __m512i, b: __m512i) => _mm512_xor_si512(a, b);
        add(a: __m512i, b: __m512i) => _mm512_add_epi8(a, b);
        add16(a: __m512i, b: __m512i) => _mm512_add_epi16(a, b);
        sub(a: __m512i, b: __m512i) => _mm512_sub_epi8(a, b);
        min(a: __m512i, b: __m512i) => _mm512_min_epu8(a, b);
        down16(a: __m512i, bits: u32) => _mm512_srl_epi16(a, _mm_cvtsi32_si128(bits as i32));
        up16(a: __m512i, bits: u32) => _mm512_sll_epi16(a, _mm_cvtsi32_si128(bits as i32));
        where_negative(signs: __m512i, a: __m512i) => _mm512_maskz_mov_epi8(_mm512_movepi8_mask(signs), a);
        where_negative16(signs: __m512i, a: __m512i) => _mm512_and_si512(_mm512_srai_epi16::<15>(signs), a);
    }
}

impl Gfni for Avx512 {
    intrinsics! {
        splat64(word: u64) => _mm512_set1_epi64(word as i64);
        affine(bytes: __m512i, matrices: __m512i) => _mm512_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        multiply(a: __m512i, b: __m512i) => _mm512_gf2p8mul_epi8(a, b);
        invert(a: __m512i) => _mm512_gf2p8affineinv_epi64_epi8::<0>(a, _mm512_set1_epi64(IDENTITY));
    }

    #[inline(always)]
    fn transpose_quarters(self, [a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe {
            let lows = [_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0x44>(c, d)];
            let highs = [_mm512_shuffle_i64x2::<0xEE>(a, b), _mm512_shuffle_i64x2::<0xEE>(c, d)];
            [
                _mm512_shuffle_i64x2::<0x88>(lows[0], lows[1]),
                _mm512_shuffle_i64x2::<0xDD>(lows[0], lows[1]),
                _mm512_shuffle_i64x2::<0x88>(highs[0], highs[1]),
                _mm512_shuffle_i64x2::<0xDD>(highs[0], highs[1]),
            ]
        }
    }

    #[inline(always)]
    fn first_byte(self, a: __m512i) -> u8 {
        // SAFETY: `self` proves support, and the instruction touches no memory.
        unsafe { _mm512_cvtsi512_si32(a) as u8 }
    }
}

/// The Galois-field instructions in plain code, so that unit tests of the GFNI kernels run on any
/// processor with AVX2.
#[cfg(test)]
impl Gfni for Avx2<false> {
    fn splat64(self, word: u64) -> __m256i {
        self.load([word.to_le_bytes(); 4].as_flattened())
    }

    fn affine(self, bytes: __m256i, matrices: __m256i) -> __m256i {
        let (bytes, matrices) = (self.bytes(bytes), self.bytes(matrices));
        // Bit b of a result is the parity of the byte under row 7 − b of its lane's matrix.
        let bit =
            |at: usize, b: usize| (bytes[at] & matrices[at / 8 * 8 + 7 - b]).count_ones() as u8 & 1;
        self.load(&core::array::from_fn::<u8, 32, _>(|at| (0..8).map(|b| bit(at, b) << b).sum()))
    }

    fn multiply(self, a: __m256i, b: __m256i) -> __m256i {
        let (a, b) = (self.bytes(a), self.bytes(b));
        let product = |at: usize| {
            let step = |sum: u8, bit: u8| {
                (sum << 1) ^ ((sum >> 7) * 0x1B) ^ (a[at] * ((b[at] >> bit) & 1u8))
            };
            (0..8).rev().fold(0, step)
        };
        self.load(&core::array::from_fn::<u8, 32, _>(product))
    }

    fn invert(self, a: __m256i) -> __m256i {
        // The inverse is the 254th power.
        let power_127 = (0..6).fold(a, |power, _| self.multiply(self.multiply(power, power), a));
        self.multiply(power_127, power_127)
    }

    fn transpose_quarters(self, vectors: [__m256i; 4]) -> [__m256i; 4] {
        // This takes only instructions of AVX2.
        Avx2::<true>(()).transpose_quarters(vectors)
    }

    fn first_byte(self, a: __m256i) -> u8 {
        self.bytes(a)[0]
    }
}

#[cfg(test)]
impl Avx2<false> {
    fn bytes(self, vector: __m256i) -> [u8; 32] {
        let mut bytes = [0; 32];
        self.store(&mut bytes, vector);
        bytes
    }
}
