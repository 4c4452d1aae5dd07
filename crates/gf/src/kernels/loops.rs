//! The slice loops, written once over [`Lanes`].
//!
//! Each runs inside `enter`, and everything below it is force-inlined so that it is
//! compiled for the chosen instruction set. [`Kernels`](super::Kernels) states what
//! each operation computes.

use super::{
    Element, RowUpdate, Term,
    lanes::{Lanes, Registers, Vector},
};

pub trait Operations<E>: Send + Sync {
    fn width(&self) -> usize;
    fn axpy(&self, target: &mut [E], c: E, source: &[E]);
    fn scale(&self, target: &mut [E], c: E);
    fn mul(&self, target: &mut [E], factors: &[E]);
    fn mul_add(&self, target: &mut [E], cycle: &[E], source: &[E]);
    fn dot(&self, a: &[E], b: &[E]) -> E;
    fn dot3(&self, a: &[E], b: &[E], c: &[E]) -> E;
    fn combine(&self, target: &mut [E], coefficients: &[E], rows: &[E], stride: usize);
    fn combine_terms(&self, target: &mut [E], terms: &[Term<E>], source: &[E]);
    fn column_dots(&self, target: &mut [E], a: &[E], b: &[E], stride: usize);
    fn update_rows(&self, targets: &mut [E], updates: &[RowUpdate<E>], sources: &[E], len: usize);
}

trait Loops: Lanes {
    const WIDTH: usize = <Self::Registers as Registers<Self::Element>>::WIDTH;

    /// A vector from the front of a slice that may be shorter than one.
    #[inline(always)]
    fn read(&self, source: &[Self::Element]) -> Vector<Self> {
        if source.len() >= Self::WIDTH {
            self.registers().load(source)
        } else {
            self.registers().load_part(source)
        }
    }

    #[inline(always)]
    fn write(&self, target: &mut [Self::Element], vector: Vector<Self>) {
        if target.len() >= Self::WIDTH {
            self.registers().store(target, vector);
        } else {
            self.registers().store_part(target, vector);
        }
    }

    /// Replaces each vector t of `target` by `map(t, s)`, with s from `source`.
    #[inline(always)]
    fn zip(
        &self,
        target: &mut [Self::Element],
        source: &[Self::Element],
        map: impl Fn(Vector<Self>, Vector<Self>) -> Vector<Self>,
    ) {
        let registers = self.registers();
        let mut sources = source[..target.len()].chunks_exact(Self::WIDTH);
        let mut targets = target.chunks_exact_mut(Self::WIDTH);
        for (target, source) in (&mut targets).zip(&mut sources) {
            let value = map(registers.load(target), registers.load(source));
            registers.store(target, value);
        }
        let rest = targets.into_remainder();
        if !rest.is_empty() {
            let value = map(registers.load_part(rest), registers.load_part(sources.remainder()));
            registers.store_part(rest, value);
        }
    }

    #[inline(always)]
    fn add_multiple(
        &self,
        target: &mut [Self::Element],
        c: Self::Element,
        source: &[Self::Element],
    ) {
        let c = self.constant(c);
        self.zip(
            target,
            source,
            #[inline(always)]
            |t, s| self.add(t, self.by_constant(s, c)),
        );
    }

    #[inline(always)]
    fn sum_of_lanes(&self, sum: Self::Sum) -> Self::Element {
        let mut lanes = [Self::Element::default(); 64];
        self.registers().store(&mut lanes, self.finish(sum));
        self.total(&lanes[..Self::WIDTH])
    }

    /// Adds the terms to N whole vectors, which stay in registers meanwhile.
    #[inline(always)]
    fn add_terms_to_block<const N: usize>(
        &self,
        target: &mut [Self::Element],
        terms: impl Iterator<Item = (usize, Self::Element)>,
        source: &[Self::Element],
    ) {
        let registers = self.registers();
        let mut sums = [registers.zero(); N];
        for (offset, c) in terms {
            let (c, source) = (self.constant(c), &source[offset..offset + N * Self::WIDTH]);
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum =
                    self.add(*sum, self.by_constant(registers.load(&source[i * Self::WIDTH..]), c));
            }
        }
        for (target, sum) in target.chunks_mut(Self::WIDTH).zip(sums) {
            self.write(target, self.add(self.read(target), sum));
        }
    }

    #[inline(always)]
    fn add_terms(
        &self,
        target: &mut [Self::Element],
        terms: impl Iterator<Item = (usize, Self::Element)> + Clone,
        source: &[Self::Element],
    ) {
        for (i, block) in target.chunks_mut(4 * Self::WIDTH).enumerate() {
            let (terms, source) = (terms.clone(), &source[i * 4 * Self::WIDTH..]);
            match block.len().div_ceil(Self::WIDTH) {
                1 => self.add_terms_to_block::<1>(block, terms, source),
                2 => self.add_terms_to_block::<2>(block, terms, source),
                3 => self.add_terms_to_block::<3>(block, terms, source),
                _ => self.add_terms_to_block::<4>(block, terms, source),
            }
        }
    }
}

impl<L: Lanes> Loops for L {}

impl<E: Element, L: Lanes<Element = E>> Operations<E> for L {
    fn width(&self) -> usize {
        L::WIDTH
    }

    fn axpy(&self, target: &mut [E], c: E, source: &[E]) {
        self.registers().enter(
            #[inline(always)]
            || self.add_multiple(target, c, source),
        );
    }

    fn scale(&self, target: &mut [E], c: E) {
        self.registers().enter(
            #[inline(always)]
            || {
                let c = self.constant(c);
                for target in target.chunks_mut(L::WIDTH) {
                    self.write(target, self.by_constant(self.read(target), c));
                }
            },
        );
    }

    fn mul(&self, target: &mut [E], factors: &[E]) {
        self.registers().enter(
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

    fn mul_add(&self, target: &mut [E], cycle: &[E], source: &[E]) {
        self.registers().enter(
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
                for (target, source) in
                    target.chunks_mut(cycle.len()).zip(source.chunks(cycle.len()))
                {
                    let inputs = source.chunks(L::WIDTH).zip(cycle.chunks(L::WIDTH));
                    for (target, (source, factors)) in target.chunks_mut(L::WIDTH).zip(inputs) {
                        let product = self.product(self.read(source), self.read(factors));
                        self.write(target, self.add(self.read(target), product));
                    }
                }
            },
        );
    }

    fn dot(&self, a: &[E], b: &[E]) -> E {
        self.registers().enter(
            #[inline(always)]
            || {
                let mut sum = self.empty_sum();
                for (a, b) in a.chunks(L::WIDTH).zip(b[..a.len()].chunks(L::WIDTH)) {
                    sum = self.accumulate(sum, self.read(a), self.read(b));
                }
                self.sum_of_lanes(sum)
            },
        )
    }

    fn dot3(&self, a: &[E], b: &[E], c: &[E]) -> E {
        self.registers().enter(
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
        let terms = coefficients.iter().enumerate();
        let terms = terms.map(
            #[inline(always)]
            |(i, &c)| (i * stride, c),
        );
        self.registers().enter(
            #[inline(always)]
            || self.add_terms(target, terms, rows),
        );
    }

    fn combine_terms(&self, target: &mut [E], terms: &[Term<E>], source: &[E]) {
        let terms = terms.iter();
        let terms = terms.map(
            #[inline(always)]
            |term| (term.offset as usize, term.coefficient),
        );
        self.registers().enter(
            #[inline(always)]
            || self.add_terms(target, terms, source),
        );
    }

    fn column_dots(&self, target: &mut [E], a: &[E], b: &[E], stride: usize) {
        self.registers().enter(
            #[inline(always)]
            || {
                let (registers, len) = (self.registers(), target.len());
                for (i, target) in target.chunks_exact_mut(L::WIDTH).enumerate() {
                    let mut sum = self.empty_sum();
                    let (mut in_a, mut in_b) = (i * L::WIDTH, i * L::WIDTH);
                    while let Some(a) = a.get(in_a..in_a + L::WIDTH) {
                        let b = &b[in_b..in_b + L::WIDTH];
                        sum = self.accumulate(sum, registers.load(a), registers.load(b));
                        (in_a, in_b) = (in_a + len, in_b + stride);
                    }
                    registers.store(target, self.finish(sum));
                }
            },
        );
    }

    fn update_rows(&self, targets: &mut [E], updates: &[RowUpdate<E>], sources: &[E], len: usize) {
        self.registers().enter(
            #[inline(always)]
            || {
                let len = len / L::WIDTH * L::WIDTH;
                for update in updates {
                    let (target, source) = (update.target as usize, update.source as usize);
                    let target = &mut targets[target..target + len];
                    self.add_multiple(target, update.coefficient, &sources[source..source + len]);
                }
            },
        );
    }
}
