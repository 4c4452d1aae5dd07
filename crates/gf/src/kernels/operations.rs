//! The slice loops, written once over [`Lanes`].
//!
//! Each runs inside `enter`, and everything below it is force-inlined so that it is
//! compiled for the chosen instruction set. [`Kernels`](super::Kernels) states what
//! each operation computes.

use core::ops::Range;

use super::{
    BLOCK, Butterflies, Dot, Element, Reduction, Right, RowUpdate, Square, Substitution, Term,
    by_constants,
    lanes::{Lanes, Registers, Vector},
    loops::Loops,
    moves::{self, Selection},
    names, pivots,
    product::Product,
};
use crate::Field;

pub trait Operations<E>: Send + Sync {
    fn width(&self) -> usize;
    fn product_step(&self) -> usize;
    fn axpy(&self, target: &mut [E], c: E, source: &[E]);
    fn scale(&self, target: &mut [E], c: E);
    fn scale_from(&self, target: &mut [E], c: E, source: &[E]);
    fn mul(&self, target: &mut [E], factors: &[E]);
    fn divide(&self, field: &Field, target: &mut [E], divisors: &[E]);
    fn mul_add(&self, target: &mut [E], cycle: &[E], source: &[E]);
    fn dot(&self, a: &[E], b: &[E]) -> E;
    fn dots(&self, a: &[E], b: &[E], pairs: &[Dot]) -> [E; BLOCK];
    fn dot3(&self, a: &[E], b: &[E], c: &[E]) -> E;
    fn combine(&self, target: &mut [E], coefficients: &[E], rows: &[E], stride: usize);
    fn combine_terms(&self, target: &mut [E], terms: &[Term<E>], source: &[E]);
    fn column_dots(&self, target: &mut [E], a: &[E], b: &[E], stride: usize);
    fn update_rows(&self, targets: &mut [E], updates: &[RowUpdate<E>], sources: &[E], len: usize);
    fn list_zeros(&self, values: &[E], zeros: &mut [u32]) -> usize;
    fn import(&self, symbols: &mut [E]);
    fn export(&self, elements: &mut [E]);
    fn multiply(&self, product: &mut Product<E>);
    fn transpose(&self, target: &mut [E], stride: usize, rows: Right<E>, columns: usize);
    fn select(
        &self,
        target: (&mut [E], usize),
        rows: Right<E>,
        selection: &Selection,
        spots: Range<usize>,
    );
    fn selection(&self, first: usize, columns: &[usize]) -> Selection;
    fn zip_halves(&self, target: &mut [E], source: &[E]);
    fn unzip_to_halves(&self, target: &mut [E], source: &[E]);
    fn substitute(&self, job: &mut Substitution<E>);
    fn reduce(&self, field: &Field, square: &mut Square<E>, how: Reduction) -> usize;
    fn fft(&self, butterflies: &Butterflies<E>, data: &mut [E], used: usize);
    fn transposed_fft(
        &self,
        butterflies: &Butterflies<E>,
        values: &[E],
        data: &mut [E],
        used: usize,
    );
}

impl<E: Element, L: Lanes<Element = E>> Operations<E> for L {
    fn width(&self) -> usize {
        L::WIDTH
    }

    fn product_step(&self) -> usize {
        L::PRODUCT_STEP
    }

    fn axpy(&self, target: &mut [E], c: E, source: &[E]) {
        by_constants::axpy(self.by_constants(), target, c, source);
    }

    fn scale(&self, target: &mut [E], c: E) {
        by_constants::scale(self.by_constants(), target, c);
    }

    fn scale_from(&self, target: &mut [E], c: E, source: &[E]) {
        by_constants::scale_from(self.by_constants(), target, c, source);
    }

    fn mul(&self, target: &mut [E], factors: &[E]) {
        self.registers().enter(
            names::Mul,
            #[inline(always)]
            || {
                self.zip(
                    target,
                    factors,
                    #[inline(always)]
                    |t, f| self.product(t, f),
                );
            },
        );
    }

    fn divide(&self, field: &Field, target: &mut [E], divisors: &[E]) {
        self.registers().enter(
            names::Divide,
            #[inline(always)]
            || {
                self.zip(
                    target,
                    divisors,
                    #[inline(always)]
                    |t, d| self.quotient(field, t, d),
                );
            },
        );
    }

    fn mul_add(&self, target: &mut [E], cycle: &[E], source: &[E]) {
        self.registers().enter(
            names::MulAdd,
            #[inline(always)]
            || {
                let registers = self.registers();
                if cycle.len() == L::WIDTH {
                    let factors = registers.load(cycle);
                    return self.zip(
                        target,
                        source,
                        #[inline(always)]
                        |t, s| self.add(t, self.product(s, factors)),
                    );
                }
                let source = &source[..target.len()];
                // The last stretch of the cycle may be short.
                let mut target = target;
                let mut source = source;
                while !target.is_empty() {
                    let len = cycle.len().min(target.len());
                    let whole = len - len % L::WIDTH;
                    let (stretch, rest) = target.split_at_mut(len);
                    let factors =
                        source[..len].chunks_exact(L::WIDTH).zip(cycle.chunks_exact(L::WIDTH));
                    for (sum, (a, b)) in stretch.chunks_exact_mut(L::WIDTH).zip(factors) {
                        let product = self.product(registers.load(a), registers.load(b));
                        registers.store(sum, self.add(registers.load(sum), product));
                    }
                    if whole < len {
                        let a = &source[whole..len];
                        let b = &cycle[whole..len];
                        let product = self.product(registers.load_part(a), registers.load_part(b));
                        let sum = &mut stretch[whole..];
                        registers.store_part(sum, self.add(registers.load_part(sum), product));
                    }
                    target = rest;
                    source = &source[len..];
                }
            },
        );
    }

    fn dot(&self, a: &[E], b: &[E]) -> E {
        self.registers().enter(
            names::Dot,
            #[inline(always)]
            || self.dot_product(a, b),
        )
    }

    fn dots(&self, a: &[E], b: &[E], pairs: &[Dot]) -> [E; BLOCK] {
        self.registers().enter(
            names::Dots,
            #[inline(always)]
            || {
                let registers = self.registers();
                let mut sums = [self.registers().zero(); BLOCK];
                for (total, pair) in sums.iter_mut().zip(pairs) {
                    let a = &a[pair.a..][..pair.len];
                    let b = &b[pair.b..][..pair.len];
                    let mut sum = self.empty_sum();
                    for (a, b) in a.chunks_exact(L::WIDTH).zip(b.chunks_exact(L::WIDTH)) {
                        sum = self.accumulate(sum, registers.load(a), registers.load(b));
                    }
                    *total = self.finish(sum);
                }
                self.totals(sums)
            },
        )
    }

    fn dot3(&self, a: &[E], b: &[E], c: &[E]) -> E {
        self.registers().enter(
            names::Dot3,
            #[inline(always)]
            || {
                let mut sum = self.empty_sum();
                let others = b[..a.len()].chunks(L::WIDTH).zip(c[..a.len()].chunks(L::WIDTH));
                for (a, (b, c)) in a.chunks(L::WIDTH).zip(others) {
                    let product = self.product(self.read(a), self.read(b));
                    sum = self.accumulate(sum, product, self.read(c));
                }
                self.sum_of_lanes(sum)
            },
        )
    }

    fn combine(&self, target: &mut [E], coefficients: &[E], rows: &[E], stride: usize) {
        by_constants::combine(self.by_constants(), target, coefficients, rows, stride);
    }

    fn combine_terms(&self, target: &mut [E], terms: &[Term<E>], source: &[E]) {
        by_constants::combine_terms(self.by_constants(), target, terms, source);
    }

    fn column_dots(&self, target: &mut [E], a: &[E], b: &[E], stride: usize) {
        self.registers().enter(
            names::ColumnDots,
            #[inline(always)]
            || {
                let a = (a, target.len());
                let b = (b, stride);
                // Sums kept as bit planes fill the registers on their own.
                if size_of::<L::Sum>() == size_of::<Vector<L>>()
                    && target.len().is_multiple_of(4 * L::WIDTH)
                {
                    for (i, block) in target.chunks_exact_mut(4 * L::WIDTH).enumerate() {
                        self.sum_columns::<4>(block, i * 4 * L::WIDTH, a, b);
                    }
                } else {
                    for (i, block) in target.chunks_exact_mut(L::WIDTH).enumerate() {
                        self.sum_columns::<1>(block, i * L::WIDTH, a, b);
                    }
                }
            },
        );
    }

    fn update_rows(&self, targets: &mut [E], updates: &[RowUpdate<E>], sources: &[E], len: usize) {
        by_constants::update_rows(self.by_constants(), targets, updates, sources, len);
    }

    fn list_zeros(&self, values: &[E], zeros: &mut [u32]) -> usize {
        by_constants::list_zeros(self.by_constants(), values, zeros)
    }

    fn import(&self, symbols: &mut [E]) {
        self.registers().enter(
            names::Import,
            #[inline(always)]
            || {
                self.map(
                    symbols,
                    #[inline(always)]
                    |vector| Lanes::import(self, vector),
                )
            },
        );
    }

    fn export(&self, elements: &mut [E]) {
        self.registers().enter(
            names::Export,
            #[inline(always)]
            || {
                self.map(
                    elements,
                    #[inline(always)]
                    |vector| Lanes::export(self, vector),
                )
            },
        );
    }

    fn multiply(&self, product: &mut Product<E>) {
        self.compute(product);
    }

    fn transpose(&self, target: &mut [E], stride: usize, rows: Right<E>, columns: usize) {
        moves::transpose(self.registers(), target, stride, rows, columns);
    }

    fn select(
        &self,
        target: (&mut [E], usize),
        rows: Right<E>,
        selection: &Selection,
        spots: Range<usize>,
    ) {
        moves::select(self.registers(), target, rows, selection, spots);
    }

    fn selection(&self, first: usize, columns: &[usize]) -> Selection {
        Selection::new::<E, L::Registers>(first, columns)
    }

    fn zip_halves(&self, target: &mut [E], source: &[E]) {
        moves::zip_halves(self.registers(), target, source);
    }

    fn unzip_to_halves(&self, target: &mut [E], source: &[E]) {
        moves::unzip_to_halves(self.registers(), target, source);
    }

    fn substitute(&self, job: &mut Substitution<E>) {
        self.registers().enter(
            names::Substitute,
            #[inline(always)]
            || pivots::substitute(self, job),
        );
    }

    fn reduce(&self, field: &Field, square: &mut Square<E>, how: Reduction) -> usize {
        self.registers().enter(
            names::Reduce,
            #[inline(always)]
            || self.reduce_square(field, square, how),
        )
    }

    fn fft(&self, butterflies: &Butterflies<E>, data: &mut [E], used: usize) {
        if !L::IS_BINARY {
            unreachable!("an additive FFT needs characteristic 2");
        }
        self.registers().enter(
            names::Fft,
            #[inline(always)]
            || butterflies.evaluate(self, data, used),
        );
    }

    fn transposed_fft(
        &self,
        butterflies: &Butterflies<E>,
        values: &[E],
        data: &mut [E],
        used: usize,
    ) {
        if !L::IS_BINARY {
            unreachable!("an additive FFT needs characteristic 2");
        }
        self.registers().enter(
            names::TransposedFft,
            #[inline(always)]
            || butterflies.transpose(self, values, data, used),
        );
    }
}
