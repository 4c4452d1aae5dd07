//! The syndromes of one word, and their products with the ring's basis.
//!
//! T_i[s] is S(y_i·ψ) for the ψ = x^k·n_j of degree s − ρ_i. T_0 lists the syndromes
//! themselves, with 0 at the gaps, and T_i follows from its parent by a generator's
//! products. That recursion also covers negative k, where it yields the polynomial
//! parts that the error values need.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Kernels, Term};

use super::plan::{Factors, Plan};

pub(super) struct Series<E> {
    /// The checks' syndromes, in the order of their staircase.
    pub syndromes: Vec<E>,
    /// The entries of all degrees below this are in place.
    pub filled: usize,
    /// A row for each T_i, after `margin` zeros.
    table: Buffer<E>,
    margin: usize,
    stride: usize,
    /// The table by column class and falling degree, for dot products with a locator.
    transposed: Buffer<E>,
    /// The degrees of the ring's functions, and where each one's products are in the table.
    term_degrees: Vec<u32>,
    terms: Vec<Term<E>>,
}

impl<E: Element> Series<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let drops = plan.generators.iter().filter_map(|generator| generator.diagonals.last());
        let margin = plan
            .kernels
            .padded(drops.map(|&(drop, _)| drop).fold(plan.end + plan.rank(), usize::max));
        let stride = margin + plan.kernels.padded(plan.end) + plan.kernels.width();
        let degrees = (0..=plan.end + plan.rank()).filter(|&degree| plan.ring.has(degree));
        let term = |degree| Term {
            offset: (degree % plan.rank() * stride + degree) as u32,
            coefficient: E::ZERO,
        };
        Self {
            term_degrees: degrees.clone().map(|degree| degree as u32).collect(),
            syndromes: vec![E::ZERO; plan.checks.staircase.total()],
            filled: 0,
            table: Buffer::new(plan.rank() * stride),
            margin,
            stride,
            transposed: Buffer::new(plan.rank() * stride),
            terms: degrees.map(term).collect(),
        }
    }

    #[inline]
    fn index(&self, class: usize, degree: usize) -> usize {
        class * self.stride + self.margin + degree
    }

    /// Tabulates all that the known syndromes determine.
    pub fn start(&mut self, plan: &Plan<E>) {
        let (kernels, a, len) = (&plan.kernels, plan.rank(), plan.kernels.padded(plan.known));
        let first = &mut self.table[self.margin..self.stride];
        for (degree, index) in plan.checks.rows().take_while(|&(degree, _)| degree < plan.known) {
            first[degree] = self.syndromes[index];
        }
        for &Factors { class, generator, parent } in &plan.factors {
            let rows = [class, parent].map(|row| row * self.stride..(row + 1) * self.stride);
            let [target, source] = self.table.get_disjoint_mut(rows).expect("two different rows");
            let target = &mut target[self.margin..][..len];
            target.fill(E::ZERO);
            for (drop, cycle) in &plan.generators[generator].diagonals {
                let source = &source[self.margin - drop..];
                match cycle[..] {
                    [constant] => kernels.axpy(target, constant, source),
                    _ => kernels.mul_add(target, &cycle[a - class..cycle.len() - class], source),
                }
            }
        }
        self.filled = plan.known;
    }

    pub fn row(&self, class: usize) -> &[E] {
        &self.table[self.index(class, 0)..]
    }

    /// Adds to `out[s − from]` the discrepancy at degree s of a locator, given leading
    /// coefficient first.
    pub fn add_discrepancies(&mut self, plan: &Plan<E>, locator: &[E], from: usize, out: &mut [E]) {
        let degree = locator.len() - 1;
        let count = self.term_degrees.partition_point(|&term| term as usize <= degree);
        for (term, &term_degree) in self.terms.iter_mut().zip(&self.term_degrees[..count]) {
            term.coefficient = locator[degree - term_degree as usize];
        }
        plan.kernels.combine_terms(
            out,
            &self.terms[..count],
            &self.table[self.margin + from - degree..],
        );
    }

    /// Prepares [`discrepancy`](Self::discrepancy) for the degrees that follow.
    pub fn transpose(&mut self, plan: &Plan<E>) {
        let (a, margin, stride, table) = (plan.rank(), self.margin, self.stride, &*self.table);
        for (column, target) in self.transposed.chunks_mut(stride).enumerate() {
            let target = &mut target[plan.end + 1 - self.filled..=plan.end];
            // Each entry comes from the next class, and so from the next row of the table.
            let class = plan.opposite(0, column);
            for (start, run) in (0..).step_by(a).zip(target.rchunks_mut(a)) {
                let wrap = (a - class).min(run.len());
                let (second, first) = run.split_at_mut(run.len() - wrap);
                for (part, mut index) in
                    [(first, class * stride + margin + start), (second, margin + start + wrap)]
                {
                    for entry in part.iter_mut().rev() {
                        *entry = table[index];
                        index += stride + 1;
                    }
                }
            }
        }
    }

    /// The discrepancy of a locator at degree r, where it meets a column of this class.
    #[inline]
    pub fn discrepancy(&self, plan: &Plan<E>, locator: &[E], column: usize, r: usize) -> E {
        plan.kernels.dot(locator, &self.transposed[column * self.stride + plan.end - r..])
    }

    /// The next syndrome, if a check or a vanishing function gives it without a vote.
    pub fn implied(&self, plan: &Plan<E>) -> Option<E> {
        let (r, a, module) = (self.filled, plan.rank(), &plan.checks.module);
        if !module.has(r) {
            Some(E::ZERO)
        } else if r < plan.ends[r % a] {
            Some(
                self.syndromes
                    [plan.checks.staircase.class(r % a).start + (r - module.degrees[r % a]) / a],
            )
        } else if r >= plan.tops[r % a] {
            let lower = &plan.relations[r % a][1..];
            Some(plan.kernels.negative(sum_below(
                &plan.kernels,
                lower,
                &self.table,
                self.index(0, r),
            )))
        } else {
            None
        }
    }

    /// Writes the entries of the next degree, supposing that its syndrome is `syndrome`.
    pub fn suppose(&mut self, plan: &Plan<E>, syndrome: E) {
        let (r, phase, stride) = (self.filled, self.filled % plan.rank(), self.stride);
        let (table, at) = (&mut *self.table, self.margin + r);
        let transposed = &mut self.transposed[plan.end - r..];
        (table[at], transposed[phase * stride]) = (syndrome, syndrome);
        for &Factors { class, generator, parent } in &plan.factors {
            let column = plan.opposite(phase, class);
            let entry = sum_below(
                &plan.kernels,
                &plan.generators[generator].products[column],
                table,
                parent * stride + at,
            );
            (table[class * stride + at], transposed[column * stride]) = (entry, entry);
        }
    }

    /// Corrects those entries, written for a syndrome of 0, to the one that won the vote.
    pub fn correct(&mut self, plan: &Plan<E>, syndrome: E) {
        let (kernels, phase, stride) = (&plan.kernels, self.filled % plan.rank(), self.stride);
        let table = &mut self.table[self.margin + self.filled..];
        let transposed = &mut self.transposed[plan.end - self.filled..];
        for class in 0..plan.rank() {
            let entry = kernels
                .sum(table[class * stride], times(kernels, plan.lead(phase, class), syndrome));
            (table[class * stride], transposed[plan.opposite(phase, class) * stride]) =
                (entry, entry);
        }
    }
}

/// Nearly every coefficient of a curve's relations is 1.
#[inline(always)]
fn times<E: Element>(kernels: &Kernels<E>, coefficient: E, value: E) -> E {
    if coefficient == E::ONE { value } else { kernels.product(coefficient, value) }
}

#[inline(always)]
fn sum_below<E: Element>(
    kernels: &Kernels<E>,
    terms: &[(usize, E)],
    table: &[E],
    index: usize,
) -> E {
    let mut sum = E::ZERO;
    for &(drop, c) in terms {
        sum = kernels.sum(sum, times(kernels, c, table[index - drop]));
    }
    sum
}
