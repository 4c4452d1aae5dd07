//! The syndromes of one word, and their products with the ring's basis.
//!
//! T_i[s] is S(y_i·ψ) for the ψ = x^k·n_j of degree s − ρ_i. T_0 lists the syndromes
//! themselves, with 0 at the gaps, and T_i follows from its parent by a generator's
//! products. That recursion also covers negative k, where it yields the polynomial
//! parts that the error values need.

use alloc::{vec, vec::Vec};

use agcodes_gf::kernels::{Buffer, Element, Term};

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
    /// How much of the syndrome being voted on each T_i takes in.
    leads: Vec<E>,
    terms: Vec<Term<E>>,
}

impl<E: Element> Series<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let drops = plan.generators.iter().filter_map(|generator| generator.diagonals.last());
        let margin = plan
            .kernels
            .padded(drops.map(|&(drop, _)| drop).fold(plan.end + plan.rank(), usize::max));
        let stride = margin + plan.kernels.padded(plan.end) + plan.kernels.width();
        Self {
            syndromes: vec![E::ZERO; plan.checks.staircase.total()],
            filled: 0,
            table: Buffer::new(plan.rank() * stride),
            margin,
            stride,
            transposed: Buffer::new(plan.rank() * stride),
            leads: vec![E::ZERO; plan.rank()],
            terms: vec![Term::default(); plan.end + plan.rank() + 1],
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
        let (last, mut count) = (self.index(plan.rank() - 1, from), 0);
        let (first, mut row) =
            (self.index(0, from), self.index((locator.len() - 1) % plan.rank(), from));
        let terms = &mut self.terms[..locator.len()];
        for (drop, &coefficient) in locator.iter().enumerate() {
            terms[count] = Term { offset: (row - drop) as u32, coefficient };
            count += usize::from(coefficient != E::ZERO);
            row = if row == first { last } else { row - self.stride };
        }
        plan.kernels.combine_terms(out, &terms[..count], &self.table);
    }

    /// Prepares [`discrepancy`](Self::discrepancy) for the degrees that follow.
    pub fn transpose(&mut self, plan: &Plan<E>) {
        for class in 0..plan.rank() {
            let source = &self.table[self.index(class, 0)..][..self.filled];
            let (target, mut column) = (&mut *self.transposed, plan.opposite(0, class));
            for (degree, &entry) in source.iter().enumerate() {
                target[column * self.stride + plan.end - degree] = entry;
                column = if column + 1 == plan.rank() { 0 } else { column + 1 };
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
            Some(plan.kernels.negative(self.sum(plan, &plan.relations[r % a][1..], 0, r)))
        } else {
            None
        }
    }

    fn sum(&self, plan: &Plan<E>, terms: &[(usize, E)], class: usize, r: usize) -> E {
        let (kernels, row) = (&plan.kernels, &self.table[..=self.index(class, r)]);
        let add = |sum, &(drop, c): &(usize, E)| {
            kernels.sum(sum, kernels.product(c, row[row.len() - 1 - drop]))
        };
        terms.iter().fold(E::ZERO, add)
    }

    /// Writes the entries of the next degree, supposing that its syndrome is `syndrome`.
    pub fn suppose(&mut self, plan: &Plan<E>, syndrome: E) {
        let (r, phase) = (self.filled, self.filled % plan.rank());
        self.write(plan, 0, phase, syndrome);
        self.leads[0] = E::ONE;
        for &Factors { class, generator, parent } in &plan.factors {
            let (generator, column) = (&plan.generators[generator], plan.opposite(phase, class));
            self.write(plan, class, column, self.sum(plan, &generator.products[column], parent, r));
            self.leads[class] = plan.kernels.product(self.leads[parent], generator.lead(column));
        }
    }

    /// Corrects those entries, written for a syndrome of 0, to the one that won the vote.
    pub fn correct(&mut self, plan: &Plan<E>, syndrome: E) {
        let phase = self.filled % plan.rank();
        for class in 0..plan.rank() {
            let change = plan.kernels.product(syndrome, self.leads[class]);
            let entry = plan.kernels.sum(self.table[self.index(class, self.filled)], change);
            self.write(plan, class, plan.opposite(phase, class), entry);
        }
    }

    #[inline]
    fn write(&mut self, plan: &Plan<E>, class: usize, column: usize, entry: E) {
        let index = self.index(class, self.filled);
        self.table[index] = entry;
        self.transposed[column * self.stride + plan.end - self.filled] = entry;
    }

    /// The leading coefficient of y_i times the column that it meets at the next degree.
    pub fn lead(&self, class: usize) -> E {
        self.leads[class]
    }
}
