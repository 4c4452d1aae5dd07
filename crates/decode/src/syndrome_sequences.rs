//! The syndrome sequences of one word, which hold every entry of its syndrome matrix.
//!
//! The entry S(x^k·y_i · x^l·n_j) depends only on i, j and k + l. So all rows of class i are runs
//! of one *syndrome sequence* T_i, indexed by the sum of the row's and the column's degree:
//!
//! ```text
//!   S(φ·ψ) = T_i[deg φ + deg ψ]        for a φ of class i
//! ```
//!
//! T_0 lists the syndromes themselves, with 0 at the gaps. If y_i is a generator times y_p, then
//! T_i follows from T_p and that generator's products with the n_j. The same recursion also gives
//! entries below the lowest column, where the power of x is negative. Those are the coefficients of
//! the numerator in the formula for the [error values](crate::values).
//!
//! The elimination reads along rows, and voting along columns, so the entries are kept both ways.
//! With a = 3, and each entry labelled by its class of columns:
//!
//! ```text
//!   sum of degrees   0  1  2  3  4  5         `table`: a row for each class i of rows
//!   T_0              0  1  2  0  1  2
//!   T_1              2  0  1  2  0  1         `by_column`: the entries of one label, by
//!   T_2              1  2  0  1  2  0         falling sum
//! ```
//!
//! A locator's discrepancy multiplies its terms, by falling degree, with the entries of one column.
//! These lie on a diagonal of equal labels, so `by_column` holds them side by side.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use agcodes_gf::kernels::{Buffer, Element, Kernels, Left, Right, Target};

use crate::plan::{Factors, Multiplication, Plan, Symmetry};

/// The syndrome sequences of the current word.
pub struct SyndromeSequences<E> {
    /// The checks' syndromes, in the order of their staircase.
    pub syndromes: Vec<E>,
    /// The entries are known, or found by votes, wherever the row's and the column's degrees add up
    /// to less than this.
    filled: usize,
    /// How many of the classes in `Plan::factors` have had their sequence tabulated.
    tabulated: usize,
    /// How many classes, by rising degree of their y_i, have had their entries tabulated for the
    /// columns of the matrix's symmetric part.
    symmetric: usize,
    /// A row for each T_i, which begins with `margin` zeros so that reads below the sum 0 are safe.
    /// If the columns ν·φ of the symmetric part are not the checks themselves, the table has a
    /// second set of rows, with each class's sequence for those columns.
    table: Buffer<E>,
    margin: usize,
    stride: usize,
    /// The multiplicity, which is the degree of x and the number of classes.
    a: usize,
    /// A second copy of the entries, with a row for each class of columns and by falling sum of
    /// degrees, so that a locator's discrepancy is a dot product. Only voting needs it.
    by_column: Buffer<E>,
    /// The degrees that the ring's functions have, ascending.
    term_degrees: Vec<u32>,
    /// For each of `term_degrees`, the index in `table` at which the syndrome matrix's row of that
    /// degree starts, minus `margin`.
    term_offsets: Vec<u32>,
    /// Work space for a function's coefficients at the `term_degrees`.
    coefficients: Vec<E>,
}

impl<E: Element> SyndromeSequences<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let a = plan.multiplicity();
        let highest = plan.end + plan.multiplicity();
        let margin = plan.largest_degree_offset().max(highest).next_multiple_of(64);
        // Rows of the matrix are read in whole vectors, which may run past the known entries.
        let stride = margin + (plan.end + 192).next_multiple_of(64);
        let has_multiples =
            plan.symmetry.as_ref().is_some_and(|symmetry| symmetry.multiples.is_some());
        let degrees = (0..=highest).filter(|&degree| plan.ring.has(degree));
        Self {
            syndromes: vec![E::ZERO; plan.checks.staircase.total()],
            filled: 0,
            tabulated: 0,
            table: Buffer::new(if has_multiples { 2 * a * stride } else { a * stride }),
            symmetric: 0,
            margin,
            stride,
            a,
            by_column: Buffer::new(a * stride),
            term_degrees: degrees.clone().map(|degree| degree as u32).collect(),
            term_offsets: degrees
                .clone()
                .map(|degree| (degree % a * stride + degree) as u32)
                .collect(),
            coefficients: degrees.map(|_| E::ZERO).collect(),
        }
    }

    /// The degree of the first syndrome that is neither known nor voted on.
    pub fn filled(&self) -> usize {
        self.filled
    }

    pub fn table(&self) -> &[E] {
        &self.table
    }

    /// The distance between the starts of two sequences in the [`table`](Self::table).
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The index, within a sequence, of the entry whose row and column degrees add up to `sum`.
    pub fn index_of(&self, sum: usize) -> usize {
        self.margin + sum
    }

    /// The index in the [`table`](Self::table) of the entry whose row has `degree` and whose column
    /// has degree 0.
    pub fn row_offset(&self, degree: usize) -> usize {
        degree % self.a * self.stride + self.margin + degree
    }

    /// What to add to a [`row_offset`](Self::row_offset) to get the row's entries in the columns of
    /// the symmetric part. It is 0 if those columns are the checks themselves.
    pub fn symmetric_offset(&self) -> usize {
        self.table.len() - self.a * self.stride
    }

    /// Starts on a new word, whose `syndromes` the caller has written. Only the sequence T_0, which
    /// lists the syndromes by degree, is tabulated here.
    pub fn start(&mut self, plan: &Plan<E>) {
        let first = &mut self.table[self.margin..][..plan.known];
        for (range, &lowest) in plan.checks.staircase.classes().zip(&plan.checks.module.apery) {
            let entries = first.iter_mut().skip(lowest).step_by(self.a);
            entries.zip(&self.syndromes[range]).for_each(|(entry, &syndrome)| *entry = syndrome);
        }
        self.filled = plan.known;
        self.tabulated = 0;
        self.symmetric = 0;
    }

    /// Tabulates the known part of each sequence T_i whose y_i has at most this `degree`. Those
    /// sequences hold all rows of the syndrome matrix up to that degree.
    pub fn extend_to(&mut self, plan: &Plan<E>, degree: usize) {
        let is_needed = |factors: &&Factors| plan.ring.apery[factors.class] <= degree;
        while let Some(&Factors { class, generator, parent }) =
            plan.factors.get(self.tabulated).filter(is_needed)
        {
            self.tabulate(plan, class, &plan.multiplications[generator], parent, 0);
            self.tabulated += 1;
        }
    }

    /// Does what [`extend_to`](Self::extend_to) does, and also tabulates those rows' entries in the
    /// columns of the symmetric part.
    pub fn extend_symmetric_to(&mut self, plan: &Plan<E>, degree: usize) {
        self.extend_to(plan, degree);
        let Some(Symmetry { lowest, multiples: Some(multiples), .. }) = &plan.symmetry else {
            return;
        };
        for class in plan.classes().take(self.tabulated + 1).skip(self.symmetric) {
            self.tabulate(plan, self.a + class, multiples, class, *lowest);
        }
        self.symmetric = self.tabulated + 1;
    }

    /// Computes the table's `row` from its row `source`, using the products of `factor` with the
    /// columns. The entry at the sum s comes from the source's entries at s + `lift` − offset, for
    /// each degree offset in those products.
    fn tabulate(
        &mut self,
        plan: &Plan<E>,
        row: usize,
        factor: &Multiplication<E>,
        source: usize,
        lift: usize,
    ) {
        let kernels = &plan.kernels;
        let a = self.a;
        let len = plan.kernels.padded(plan.known);
        let class = if row < a { row } else { row - a };
        let rows = [row, source].map(|row| row * self.stride..(row + 1) * self.stride);
        let [target, source] = self.table.get_disjoint_mut(rows).expect("two different rows");
        let target = &mut target[self.margin..][..len];
        target.fill(E::ZERO);
        for (offset, cycle) in &factor.diagonals {
            let source = &source[self.margin + lift - offset..];
            // The entry at the sum 0 is in a column of class −`class`, so the cycle of coefficients
            // is entered there.
            match cycle[..] {
                [constant] => kernels.axpy(target, constant, source),
                _ => kernels.mul_add(target, &cycle[a - class..cycle.len() - class], source),
            }
        }
    }

    /// Writes to `out` consecutive entries S(`function`·ψ) of the syndrome matrix, one for each
    /// degree of ψ such that deg `function` + deg ψ lies in `sums`. The function is given by its
    /// coefficients by degree. Whole vectors are written, so `out` needs room past those entries.
    pub fn products(&mut self, plan: &Plan<E>, function: &[E], sums: Range<usize>, out: &mut [E]) {
        let degree = function.len() - 1;
        self.extend_to(plan, degree);
        let count = self.term_degrees.partition_point(|&term| term as usize <= degree);
        for (coefficient, &term) in self.coefficients.iter_mut().zip(&self.term_degrees[..count]) {
            *coefficient = function[term as usize];
        }
        plan.kernels.multiply(
            Target::new(out, 0, 1, sums.len()),
            Left::by_rows(&self.coefficients, 0),
            Right::new(
                &self.table[self.margin + sums.start - degree..],
                &self.term_offsets[..count],
            ),
        );
    }

    /// Prepares for voting, by copying the known entries to `by_column`.
    pub fn start_voting(&mut self, plan: &Plan<E>) {
        debug_assert_eq!(self.filled, plan.known, "no vote has been taken");
        self.extend_to(plan, usize::MAX);
        let a = self.a;
        let stride = self.stride;
        let table = &self.table[self.margin..];
        for (column, target) in self.by_column.chunks_mut(stride).enumerate() {
            let target = &mut target[..=plan.end];
            // For one class of columns, all sums of one class come from the same sequence: that of
            // the rows whose class is the sum's minus the column's.
            for step_class in 0..a.min(plan.known) {
                let source = &table[plan.column_class(step_class, column) * stride..][..plan.known];
                let mut sum = step_class;
                while let Some(&entry) = source.get(sum) {
                    target[plan.end - sum] = entry;
                    sum += a;
                }
            }
        }
    }

    /// Returns the entries by column, and a function from a class of columns to an index in them.
    /// At that index is the entry whose degrees add up to r, which a locator's leading term
    /// multiplies at step r. The entries for its lower terms follow.
    #[inline]
    pub fn by_column(&self, plan: &Plan<E>, r: usize) -> (&[E], impl Fn(usize) -> usize + use<E>) {
        let stride = self.stride;
        let start = plan.end - r;
        (&self.by_column, move |class| class * stride + start)
    }

    /// The syndrome of `degree`, which must be known or voted on already. It is 0 at a gap.
    pub fn syndrome(&self, degree: usize) -> E {
        self.table[self.margin + degree]
    }

    /// The syndrome of degree `filled`, if it needs no vote. That is the case at a gap, at one of
    /// the code's checks, and from the vanishing degree of its class on.
    pub fn implied(&self, plan: &Plan<E>) -> Option<E> {
        let r = self.filled;
        let module = &plan.checks.module;
        let class = r % self.a;
        if r < module.apery[class] {
            Some(E::ZERO)
        } else if r < plan.ends[class] {
            let power = (r - module.apery[class]) / self.a;
            Some(self.syndromes[plan.checks.staircase.class(class).start + power])
        } else if r >= plan.vanishing_degrees[class] {
            let lower_terms = &plan.relations[class][1..];
            let sum = sum_below(&plan.kernels, lower_terms, &self.table, self.margin + r);
            Some(plan.kernels.negative(sum))
        } else {
            None
        }
    }

    /// Writes the entries whose row and column degrees add up to `filled`, supposing that the
    /// syndrome of that degree is `syndrome`. It does not advance `filled`.
    pub fn suppose(&mut self, plan: &Plan<E>, syndrome: E) {
        debug_assert!(self.filled < plan.end && self.tabulated == plan.factors.len());
        let r = self.filled;
        let step_class = self.filled % self.a;
        let stride = self.stride;
        let table = &mut *self.table;
        let at = self.margin + r;
        let by_column = &mut self.by_column[plan.end - r..];
        table[at] = syndrome;
        by_column[step_class * stride] = syndrome;
        for &Factors { class, generator, parent } in &plan.factors {
            let column = plan.column_class(step_class, class);
            let product = &plan.multiplications[generator].products[column];
            let entry = sum_below(&plan.kernels, product, table, parent * stride + at);
            table[class * stride + at] = entry;
            by_column[column * stride] = entry;
        }
    }

    /// Corrects the entries that [`suppose`](Self::suppose) wrote for a syndrome of 0, after
    /// `syndrome` has won the vote.
    pub fn correct(&mut self, plan: &Plan<E>, syndrome: E) {
        let kernels = &plan.kernels;
        let step_class = self.filled % self.a;
        let stride = self.stride;
        let table = &mut self.table[self.margin + self.filled..];
        let by_column = &mut self.by_column[plan.end - self.filled..];
        for class in 0..self.a {
            let entry =
                kernels.sum(table[class * stride], plan.times_lead(step_class, class, syndrome));
            table[class * stride] = entry;
            by_column[plan.column_class(step_class, class) * stride] = entry;
        }
    }

    /// Accepts the entries that were last supposed or corrected, and moves on to the next degree.
    pub fn advance(&mut self) {
        self.filled += 1;
    }
}

/// Σ coefficient · `table[index − offset]`, over the `terms` (degree offset, coefficient).
#[inline(always)]
fn sum_below<E: Element>(
    kernels: &Kernels<E>,
    terms: &[(usize, E)],
    table: &[E],
    index: usize,
) -> E {
    let mut sum = E::ZERO;
    for &(offset, coefficient) in terms {
        let entry = table[index - offset];
        // Nearly every coefficient of a curve's relations is 1.
        let term = if coefficient == E::ONE { entry } else { kernels.product(coefficient, entry) };
        sum = kernels.sum(sum, term);
    }
    sum
}
