//! The few vector instructions that the kernels need, one file per architecture.
//!
//! A value of an [`Isa`] type can be made only after its features were detected,
//! so holding one proves that its methods may run.
//!
//! Targets for kernels and firmware switch the vector registers off, and the compiler cannot build
//! vector code for them at all. So each file also needs its architecture's basic vector unit.
#![allow(unsafe_code)]

pub mod names;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use alloc::sync::Arc;

pub use names::KernelName;

use super::{Element, Form, lanes::list_bits, operations::Operations};
use crate::{Backend, Field};

/// Vectors of bytes. Methods ending in 16 treat them as vectors of `u16`.
#[allow(dead_code, reason = "targets without vector units implement none of it")]
pub trait Isa: Copy + Send + Sync + 'static {
    type Vector: Copy;
    const BYTES: usize;
    const REGISTERS: usize;

    /// Runs `work` with the instruction set enabled, under the kernel's name. Whatever it calls must be
    /// inlined.
    fn enter<K: KernelName, R>(self, _: K, work: impl FnOnce() -> R) -> R;
    /// The first `BYTES` bytes; panics if the slice is shorter.
    fn load<E: Element>(self, source: &[E]) -> Self::Vector;
    fn store<E: Element>(self, target: &mut [E], vector: Self::Vector);
    /// Loads each 128-bit lane from the slice given for the index of its first element.
    fn load_lanes<'a, E: Element>(self, source: impl Fn(usize) -> &'a [E]) -> Self::Vector;
    fn splat(self, byte: u8) -> Self::Vector;
    fn splat16(self, word: u16) -> Self::Vector;
    /// The 16 bytes, repeated to fill a vector.
    fn table(self, bytes: &[u8; 16]) -> Self::Vector;
    /// Looks each byte of `indices`, all below 16, up in a `table`.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// As `shuffle`, with 0 for the indices from 16 on.
    fn shuffle_or_zero(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// The bytes of `a` at these indices, all below `BYTES`.
    fn permute(self, a: Self::Vector, indices: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn down16(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn up16(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// `a` where the top bit of `signs` is set, and 0 elsewhere.
    fn where_negative(self, signs: Self::Vector, a: Self::Vector) -> Self::Vector;
    fn where_negative16(self, signs: Self::Vector, a: Self::Vector) -> Self::Vector;
    /// The even and the odd elements of two vectors, taken end to end.
    fn unzip<E: Element>(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The inverse of `unzip`.
    fn zip<E: Element>(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// A bit for each element, set where it is 0.
    fn zeros<E: Element>(self, a: Self::Vector) -> u64;

    /// See [`list_bits`].
    #[inline(always)]
    fn list_bits(self, bits: u64, first: u32, out: &mut [u32]) {
        list_bits(bits, first, out);
    }

    /// Looks each byte of `indices`, all below `len`, up in a longer table.
    #[inline(always)]
    fn look_up(self, table: &[u8; 128], len: usize, mut indices: Self::Vector) -> Self::Vector {
        let mut values = self.splat(0);
        for part in table.as_chunks().0.iter().take(len.div_ceil(16)) {
            values = self.xor(values, self.shuffle_or_zero(self.table(part), indices));
            indices = self.sub(indices, self.splat(16));
        }
        values
    }

    /// A slice shorter than a vector, followed by zeros.
    #[inline(always)]
    fn load_part<E: Element>(self, source: &[E]) -> Self::Vector {
        let mut padded = [E::default(); 64];
        padded[..source.len()].copy_from_slice(source);
        self.load(&padded)
    }

    #[inline(always)]
    fn store_part<E: Element>(self, target: &mut [E], vector: Self::Vector) {
        let mut padded = [E::default(); 64];
        self.store(&mut padded, vector);
        target.copy_from_slice(&padded[..target.len()]);
    }
}

/// The Galois-field instructions of x86-64.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub trait Gfni: Isa {
    fn splat64(self, word: u64) -> Self::Vector;
    /// Applies to each byte the 8 × 8 bit matrix in its 64-bit lane of `matrices`.
    fn affine(self, bytes: Self::Vector, matrices: Self::Vector) -> Self::Vector;
    /// Carry-less byte products modulo x⁸ + x⁴ + x³ + x + 1.
    fn multiply(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The inverses in that field, with 0 for 0.
    fn invert(self, a: Self::Vector) -> Self::Vector;
    /// Transposes four vectors as a 4 × 4 matrix of their quarters.
    fn transpose_quarters(self, vectors: [Self::Vector; 4]) -> [Self::Vector; 4];
    fn first_byte(self, a: Self::Vector) -> u8;
}

/// A detected instruction set.
#[derive(Clone, Copy)]
pub(super) enum Detected {
    Scalar,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon(neon::Neon),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(x86::Avx2<false>),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2Gfni(x86::Avx2<true>),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512Gfni(x86::Avx512),
}

pub fn supports(backend: Backend) -> bool {
    Detected::new(backend).is_some()
}

impl Detected {
    pub fn new(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Scalar => Some(Self::Scalar),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Backend::Neon => Some(Self::Neon(neon::Neon)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx2 => x86::Avx2::detect().map(Self::Avx2),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx2Gfni => x86::Avx2::detect().map(Self::Avx2Gfni),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx512Gfni => x86::Avx512::detect().map(Self::Avx512Gfni),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn enter<K: KernelName, R>(self, name: K, work: impl FnOnce() -> R) -> R {
        let _ = name;
        match self {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2(isa) => isa.enter(name, work),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2Gfni(isa) => isa.enter(name, work),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512Gfni(isa) => isa.enter(name, work),
            _ => work(),
        }
    }

    /// Vector kernels on bytes, if the instruction set has some for this field.
    pub fn narrow(self, field: &Field) -> Option<Arc<dyn Operations<u8>>> {
        if field.characteristic() != 2 {
            return self.odd(field);
        }
        match self {
            Self::Scalar => None,
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Self::Neon(isa) => Some(super::shuffle::narrow(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2(isa) => Some(super::shuffle::narrow(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2Gfni(isa) => Some(super::gfni::narrow(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512Gfni(isa) => Some(super::gfni::narrow(isa, field)),
        }
    }

    fn odd(self, field: &Field) -> Option<Arc<dyn Operations<u8>>> {
        let _ = field;
        match self {
            Self::Scalar => None,
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Self::Neon(isa) => super::odd::narrow(isa, field),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2(isa) => super::odd::narrow(isa, field),
            // GFNI is of no use here, so one copy of the kernels serves both.
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2Gfni(isa) => super::odd::narrow(isa.without_gfni(), field),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512Gfni(isa) => super::odd::narrow(isa, field),
        }
    }

    /// Another form of the field's bytes, if the instruction set is faster in one.
    pub fn working_form(self, field: &Field) -> Option<Form<u8>> {
        let _ = field;
        match self {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2Gfni(isa) => super::gfni::working_form(isa, field),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512Gfni(isa) => super::gfni::working_form(isa, field),
            _ => None,
        }
    }

    /// Vector kernels on 16-bit words, if the instruction set has some for this field.
    pub fn wide(self, field: &Field) -> Option<Arc<dyn Operations<u16>>> {
        match self {
            _ if field.characteristic() != 2 => None,
            Self::Scalar => None,
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Self::Neon(isa) => Some(super::shuffle::wide(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2(isa) => Some(super::shuffle::wide(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2Gfni(isa) => Some(super::gfni::wide(isa, field)),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512Gfni(isa) => Some(super::gfni::wide(isa, field)),
        }
    }
}

/// Defines methods whose bodies are register-only intrinsics.
#[allow(unused_macros, reason = "targets without vector units define none")]
macro_rules! intrinsics {
    ($($name:ident($($argument:ident: $kind:ty),*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> Self::Vector {
            // SAFETY: `self` proves that the processor has these instructions, and
            // they touch no memory but the fixed-size array that they are given.
            unsafe { $body }
        }
    )*};
}

/// Defines `load` and `store` from an unaligned load and store.
#[allow(unused_macros, reason = "targets without vector units define none")]
macro_rules! memory_access {
    ($load:ident, $store:ident) => {
        #[inline(always)]
        fn load<E: Element>(self, source: &[E]) -> Self::Vector {
            let source = &source[..Self::BYTES / size_of::<E>()];
            // SAFETY: `self` proves support, and the slice holds a whole vector.
            unsafe { $load(source.as_ptr().cast()) }
        }

        #[inline(always)]
        fn store<E: Element>(self, target: &mut [E], vector: Self::Vector) {
            let target = &mut target[..Self::BYTES / size_of::<E>()];
            // SAFETY: `self` proves support, the slice holds a whole vector, and
            // every bit pattern is a valid `u8` or `u16`, the only `Element`s.
            unsafe { $store(target.as_mut_ptr().cast(), vector) }
        }
    };
}

#[allow(unused_imports, reason = "targets without vector units use neither")]
use {intrinsics, memory_access};
