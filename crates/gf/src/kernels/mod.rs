//! Slice kernels, for the other `agcodes` crates only: nothing here is stable.
//!
//! A back end supplies arithmetic on one vector (`lanes`); the loops over slices are
//! written once (`operations`, `product`, `pivots`, `butterflies`) and reached through one
//! indirect call per operation. Lengths that do not fit are bugs of the caller, and panic.
//!
//! Elements keep their public form, unless the caller asks for the *working form*: an
//! isomorphic field in which the back end multiplies faster. That caller imports the
//! symbols that come in, and exports the elements that go out.
#![allow(missing_docs)]
#![cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )),
    allow(dead_code, reason = "the shuffle kernels have no vector unit to run on")
)]

mod buffer;
mod butterflies;
mod by_constants;
mod element;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod gfni;
pub(crate) mod isa;
mod lanes;
mod loops;
mod moves;
mod odd;
mod operations;
mod pivots;
mod product;
mod scalar;
mod shuffle;

use alloc::{string::ToString, sync::Arc, vec::Vec};
use core::ops::Range;

pub use buffer::Buffer;
pub use butterflies::Butterflies;
use element::Form;
pub use element::{Element, is_zero};
pub use isa::names;
use isa::{Detected, KernelName};
pub use moves::{Selection, TRANSPOSED_COLUMNS};
use operations::Operations;
pub use pivots::{BLOCK, Clear, Reduction, Square, Substitution};
use product::{Addend, Product};
pub use product::{Left, Right, Target, row_offsets};

use crate::{Backend, Field, FieldError};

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

/// Where the two factors of a dot product start, and their length, which is whole vectors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dot {
    pub a: usize,
    pub b: usize,
    pub len: usize,
}

/// A field's slice operations on one back end. Cloning is cheap.
#[derive(Clone)]
pub struct Kernels<E> {
    field: Field,
    /// The field in its public form, if the elements are in another.
    public_field: Option<Field>,
    backend: Backend,
    proof: Detected,
    width: usize,
    operations: Arc<dyn Operations<E>>,
}

impl<E: Element> Kernels<E> {
    /// Kernels on elements in their public form.
    pub fn new(field: &Field, backend: Backend) -> Result<Self, FieldError> {
        assert!(E::suits(field.order()), "the element type is too narrow");
        let (Some(operations), Some(proof)) =
            (E::operations(field, backend), Detected::new(backend))
        else {
            return Err(Backend::unavailable(&backend.to_string()));
        };
        let width = operations.width();
        Ok(Self { field: field.clone(), public_field: None, backend, proof, width, operations })
    }

    /// The same kernels on elements in the back end's working form.
    pub fn in_working_form(self) -> Self {
        match E::working_form(self.public_field(), self.backend) {
            Some(Form { field, operations }) => {
                Self { public_field: Some(self.public_field().clone()), field, operations, ..self }
            }
            None => self,
        }
    }

    /// The field as the kernels write it.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The field as users write it.
    pub fn public_field(&self) -> &Field {
        self.public_field.as_ref().unwrap_or(&self.field)
    }

    /// Takes symbols from their public form to that of the kernels.
    #[inline]
    pub fn import(&self, symbols: &mut [E]) {
        if self.public_field.is_some() {
            self.operations.import(symbols);
        }
    }

    /// Takes elements back to their public form.
    #[inline]
    pub fn export(&self, elements: &mut [E]) {
        if self.public_field.is_some() {
            self.operations.export(elements);
        }
    }

    /// The element that a symbol stands for.
    #[inline]
    pub fn element(&self, symbol: u16) -> E {
        E::new(self.public_field.as_ref().map_or(symbol, |from| self.field.relabel(from, symbol)))
    }

    /// The symbol that stands for an element.
    #[inline]
    pub fn symbol(&self, element: E) -> u16 {
        self.public_field
            .as_ref()
            .map_or(element.get(), |to| to.relabel(&self.field, element.get()))
    }

    pub fn symbols(&self, elements: &[E]) -> Vec<u16> {
        elements.iter().map(|&element| self.symbol(element)).collect()
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Elements in a vector: a power of two, at most 64.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of columns by which the cost of a matrix product steps: a vector, or less.
    pub fn product_step(&self) -> usize {
        self.operations.product_step()
    }

    /// `len`, rounded up to whole vectors.
    #[inline]
    pub fn padded(&self, len: usize) -> usize {
        (len + self.width - 1) & !(self.width - 1)
    }

    /// Runs plain loops, inlined into `work`, compiled for the back end's instructions. A profile shows
    /// them under `name`, which is one of [`names`].
    #[inline(always)]
    pub fn vectorize<R>(&self, name: impl KernelName, work: impl FnOnce() -> R) -> R {
        self.proof.enter(name, work)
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

    /// Takes each value off the word's entry at its position. Any form of the field will do, as
    /// all have the same sums.
    #[inline]
    pub fn subtract_at(&self, word: &mut [E], terms: &[(usize, E)]) {
        if self.field.characteristic() == 2 {
            terms.iter().for_each(|&(at, value)| word[at] = E::new(word[at].get() ^ value.get()));
        } else {
            terms.iter().for_each(|&(at, value)| word[at] = self.difference(word[at], value));
        }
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

    /// `target[i] /= divisors[i]`, with 0 where that is 0.
    #[inline]
    pub fn divide(&self, target: &mut [E], divisors: &[E]) {
        self.operations.divide(&self.field, target, divisors);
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

    /// Up to a block of dot products, of stretches of `a` and of `b`.
    #[inline]
    pub fn dots(&self, a: &[E], b: &[E], pairs: &[Dot]) -> [E; BLOCK] {
        self.operations.dots(a, b, pairs)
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
        assert_eq!(target.len(), self.padded(target.len()));
        self.operations.column_dots(target, a, b, stride);
    }

    /// `target = left · right`.
    #[inline]
    pub fn multiply(&self, target: Target<E>, left: Left<E>, right: Right<E>) {
        self.operations.multiply(&mut Product { target, left, right, addend: Addend::Nothing });
    }

    /// `target += left · right`.
    #[inline]
    pub fn multiply_add(&self, target: Target<E>, left: Left<E>, right: Right<E>) {
        self.operations.multiply(&mut Product { target, left, right, addend: Addend::Target });
    }

    /// `target = addend + left · right`.
    #[inline]
    pub fn multiply_onto(
        &self,
        target: Target<E>,
        addend: Right<E>,
        left: Left<E>,
        right: Right<E>,
    ) {
        self.operations.multiply(&mut Product {
            target,
            left,
            right,
            addend: Addend::Rows(addend),
        });
    }

    /// Writes the first `columns` columns of the rows to rows of `target`.
    ///
    /// The rows are read in pieces of [`TRANSPOSED_COLUMNS`], so they must reach that far.
    #[inline]
    pub fn transpose(&self, target: &mut [E], stride: usize, rows: Right<E>, columns: usize) {
        self.operations.transpose(target, stride, rows, columns);
    }

    /// Transposes a table of `rows` rows of whole vectors, with `rows` a power of two. Each pass
    /// goes from one slice to the other, and the one with the result is returned.
    pub fn interleave<'a>(
        &self,
        mut table: &'a mut [E],
        rows: usize,
        mut spare: &'a mut [E],
    ) -> &'a mut [E] {
        for _ in 0..rows.ilog2() {
            self.operations.zip_halves(spare, table);
            core::mem::swap(&mut table, &mut spare);
        }
        table
    }

    /// The inverse of [`interleave`](Self::interleave).
    pub fn deinterleave<'a>(
        &self,
        mut table: &'a mut [E],
        rows: usize,
        mut spare: &'a mut [E],
    ) -> &'a mut [E] {
        for _ in 0..rows.ilog2() {
            self.operations.unzip_to_halves(spare, table);
            core::mem::swap(&mut table, &mut spare);
        }
        table
    }

    /// Chooses a column for each spot from `first` on. No column may be below 64.
    pub fn selection(&self, first: usize, columns: &[usize]) -> Selection {
        self.operations.selection(first, columns)
    }

    /// Copies chosen columns of whole blocks of rows to these spots, in whole vectors, of the rows
    /// of a `target` (entries, stride).
    #[inline]
    pub fn select(
        &self,
        target: (&mut [E], usize),
        rows: Right<E>,
        selection: &Selection,
        spots: Range<usize>,
    ) {
        self.operations.select(target, rows, selection, spots);
    }

    /// Clears the pivots' lanes in each row, and notes the multiples that this took.
    #[inline]
    pub fn substitute(&self, mut job: Substitution<E>) {
        self.operations.substitute(&mut job);
    }

    /// Makes pivot rows of a square's rows, in order and each at its first nonzero entry. Stops
    /// at a row that has become 0, and returns the number of those before it.
    #[inline]
    pub fn reduce(&self, square: &mut Square<E>, how: Reduction) -> usize {
        self.operations.reduce(&self.field, square, how)
    }

    /// Replaces `used` coefficients at the start of `data` by their values, which fill it.
    #[inline]
    pub fn fft(&self, butterflies: &Butterflies<E>, data: &mut [E], used: usize) {
        self.operations.fft(butterflies, data, used);
    }

    /// The transpose of [`fft`](Self::fft): from as many values, in their public form, to `used`
    /// sums at the start of `data`.
    #[inline]
    pub fn transposed_fft(
        &self,
        butterflies: &Butterflies<E>,
        values: &[E],
        data: &mut [E],
        used: usize,
    ) {
        self.operations.transposed_fft(butterflies, values, data, used);
    }

    /// Writes the indices at which `values` is 0, ascending, and returns their number. `zeros`
    /// must have room for 16 more.
    #[inline]
    pub fn list_zeros(&self, values: &[E], zeros: &mut [u32]) -> usize {
        self.operations.list_zeros(values, zeros)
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
        assert_eq!(len, self.padded(len));
        self.operations.update_rows(targets, updates, sources, len);
    }
}
