//! Slice kernels, for the other `agcodes` crates only: nothing here is stable.
//!
//! A back end supplies arithmetic on one vector (`lanes`); the loops over slices are
//! written once (`loops`) and reached through one indirect call per operation.
//! Elements keep their public form throughout. Lengths that do not fit are bugs of
//! the caller, and panic.
#![allow(missing_docs)]
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code, reason = "the shuffle kernels have no vector unit to run on")
)]

mod buffer;
mod echelon;
#[cfg(target_arch = "x86_64")]
mod gfni;
pub(crate) mod isa;
mod lanes;
mod loops;
mod odd;
mod scalar;
mod shuffle;
pub mod sliding;

use alloc::{string::ToString, sync::Arc};
use core::{fmt::Debug, marker::PhantomData};

pub use buffer::Buffer;
use isa::Proof;
use loops::Operations;
use scalar::Scalar;

use crate::{Backend, Field, FieldError, Symbol};

/// Storage for one element: `u8` up to 256 elements, `u16` above.
pub trait Element: Symbol + Ord + Debug + sealed::Width {
    const ZERO: Self;
    const ONE: Self;

    #[inline(always)]
    fn new(value: u16) -> Self {
        Self::from_element(value)
    }

    #[inline(always)]
    fn get(self) -> u16 {
        self.to_bits() as u16
    }
}

mod sealed {
    use super::{Arc, Backend, Field, Operations};

    pub trait Width: Sized {
        fn vector_operations(field: &Field, backend: Backend) -> Option<Arc<dyn Operations<Self>>>;
    }
}

macro_rules! element {
    ($integer:ty, $select:ident) => {
        impl Element for $integer {
            const ZERO: Self = 0;
            const ONE: Self = 1;
        }

        impl sealed::Width for $integer {
            fn vector_operations(
                field: &Field,
                backend: Backend,
            ) -> Option<Arc<dyn Operations<Self>>> {
                Proof::new(backend)?.$select(field)
            }
        }
    };
}

element!(u8, narrow);
element!(u16, wide);

/// `coefficient` times the slice that starts at `offset`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Term<E> {
    pub offset: u32,
    pub coefficient: E,
}

/// Adds `coefficient` times the row at offset `source` to the row at offset `target`.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowUpdate<E> {
    pub target: u32,
    pub source: u32,
    pub coefficient: E,
}

/// A field's slice operations on one back end. Cloning is cheap.
#[derive(Clone)]
pub struct Kernels<E> {
    field: Field,
    backend: Backend,
    proof: Proof,
    width: usize,
    operations: Arc<dyn Operations<E>>,
}

impl<E: Element> Kernels<E> {
    pub fn new(field: &Field, backend: Backend) -> Result<Self, FieldError> {
        assert!(E::suits(field.order()), "the element type is too narrow");
        let proof =
            Proof::new(backend).ok_or_else(|| Backend::unavailable(&backend.to_string()))?;
        let operations =
            E::vector_operations(field, backend).unwrap_or_else(|| match field.characteristic() {
                2 => Arc::new(Scalar::<E, true>(field.clone(), PhantomData)),
                _ => Arc::new(Scalar::<E, false>(field.clone(), PhantomData)),
            });
        Ok(Self { field: field.clone(), backend, proof, width: operations.width(), operations })
    }

    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Elements in a vector: a power of two, at most 64.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// `len`, rounded up to whole vectors.
    #[inline]
    pub fn padded(&self, len: usize) -> usize {
        (len + self.width - 1) & !(self.width - 1)
    }

    /// Runs plain loops, inlined into `work`, compiled for the back end's instructions.
    #[inline(always)]
    pub fn vectorize<R>(&self, work: impl FnOnce() -> R) -> R {
        self.proof.enter(work)
    }

    #[inline(always)]
    pub fn sum(&self, a: E, b: E) -> E {
        E::new(self.field.add(a.get(), b.get()))
    }

    #[inline]
    pub fn difference(&self, a: E, b: E) -> E {
        E::new(self.field.sub(a.get(), b.get()))
    }

    #[inline]
    pub fn negative(&self, a: E) -> E {
        E::new(self.field.neg(a.get()))
    }

    #[inline]
    pub fn product(&self, a: E, b: E) -> E {
        E::new(self.field.mul(a.get(), b.get()))
    }

    /// a/b, and 0 where b is 0.
    #[inline]
    pub fn quotient(&self, a: E, b: E) -> E {
        E::new(self.field.div(a.get(), b.get()).unwrap_or(0))
    }

    /// −a/b: the multiple of a row with entry b that cancels an entry a.
    #[inline]
    pub fn cancelling(&self, a: E, b: E) -> E {
        self.negative(self.quotient(a, b))
    }

    /// Overwrites a polynomial, constant term first, and returns the part that is its derivative.
    #[inline]
    pub fn differentiate<'a>(&self, polynomial: &'a mut [E]) -> &'a [E] {
        for (power, c) in polynomial.iter_mut().enumerate() {
            *c = match self.field.characteristic() {
                2 => E::new(c.get() * (power % 2) as u16),
                p => self.product(*c, E::new((power % p) as u16)),
            };
        }
        polynomial.get(1..).unwrap_or(&[])
    }

    /// `target[i] += c · source[i]`.
    #[inline]
    pub fn axpy(&self, target: &mut [E], c: E, source: &[E]) {
        self.operations.axpy(target, c, source);
    }

    /// `target[i] *= c`.
    #[inline]
    pub fn scale(&self, target: &mut [E], c: E) {
        self.operations.scale(target, c);
    }

    /// `target[i] = c · source[i]`.
    #[inline]
    pub fn scale_from(&self, target: &mut [E], c: E, source: &[E]) {
        self.operations.scale_from(target, c, source);
    }

    /// `target[i] *= factors[i]`.
    #[inline]
    pub fn mul(&self, target: &mut [E], factors: &[E]) {
        self.operations.mul(target, factors);
    }

    /// `target[i] += cycle[i mod cycle.len()] · source[i]`.
    #[inline]
    pub fn mul_add(&self, target: &mut [E], cycle: &[E], source: &[E]) {
        if !target.is_empty() {
            self.operations.mul_add(target, cycle, source);
        }
    }

    /// Σ `a[i] · b[i]` over the length of `a`.
    #[inline]
    pub fn dot(&self, a: &[E], b: &[E]) -> E {
        self.operations.dot(a, b)
    }

    /// Σ `a[i] · b[i] · c[i]` over the length of `a`.
    #[inline]
    pub fn dot3(&self, a: &[E], b: &[E], c: &[E]) -> E {
        self.operations.dot3(a, b, c)
    }

    /// `target[i] += Σ_k coefficients[k] · rows[k · stride + i]`.
    ///
    /// Rows are read in whole vectors, so `stride` must reach that far.
    #[inline]
    pub fn combine(&self, target: &mut [E], coefficients: &[E], rows: &[E], stride: usize) {
        if !coefficients.is_empty() {
            self.operations.combine(target, coefficients, rows, stride);
        }
    }

    /// As [`combine`](Self::combine), with rows at any offsets of `source`.
    #[inline]
    pub fn combine_terms(&self, target: &mut [E], terms: &[Term<E>], source: &[E]) {
        if !terms.is_empty() && !target.is_empty() {
            self.operations.combine_terms(target, terms, source);
        }
    }

    /// `target[i] = Σ_k a[k · target.len() + i] · b[k · stride + i]` over the rows of `a`.
    ///
    /// `target` is whole vectors long.
    #[inline]
    pub fn column_dots(&self, target: &mut [E], a: &[E], b: &[E], stride: usize) {
        debug_assert_eq!(target.len(), self.padded(target.len()));
        self.operations.column_dots(target, a, b, stride);
    }

    /// Takes steps, up to the place that it returns.
    #[inline]
    pub fn slide(&self, steps: &mut sliding::Sliding<E>) -> sliding::Cursor {
        self.operations.slide(steps)
    }

    /// Applies the updates to rows of `len` elements, which is whole vectors.
    #[inline]
    pub fn update_rows(
        &self,
        targets: &mut [E],
        updates: &[RowUpdate<E>],
        sources: &[E],
        len: usize,
    ) {
        debug_assert_eq!(len, self.padded(len));
        self.operations.update_rows(targets, updates, sources, len);
    }
}
