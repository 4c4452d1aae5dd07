//! The error value at a simple zero P of a locator f, after Forney: e_P = w(P)/f′(P).
//!
//! Here ′ is the derivative with respect to x. The sum Σ_P e_P·n_j(P)/(x − x(P)) is a power series
//! in 1/x, whose coefficients are the syndromes of the x^k·n_j. On a full fibre the n_j have a dual
//! basis z_j, with Σ_j z_j(P)·n_j(P′) = 1 if P = P′ and 0 otherwise. Multiply each power series by
//! its z_j, and add them up. The result has a simple pole of residue e_P at each error, and no
//! other pole on that fibre. The locator cancels the poles, and its product with that sum is
//!
//! ```text
//!   w = Σ_j w_j(x)·z_j,    where x^m has the coefficient S(f·x^(−m−1)·n_j) in w_j.
//! ```
//!
//! These coefficients are entries of f's row, continued below the lowest column to negative powers
//! of x. The syndrome sequences hold them.
//!
//! Both w and f′ are needed only at the zeros. With f = Σ_i p_i(x)·y_i, the polynomials p_i, p_i′
//! and w_j are evaluated there by matrix products with the powers of x. Horner's rule in the ring's
//! generators then combines the p_i into f, and the product rule carries the derivative along.

use alloc::{vec, vec::Vec};

use agcodes_codes::{
    Scratch,
    curve::{Module, RingGenerator, Staircase},
};
use agcodes_gf::kernels::{
    BLOCK, Buffer, Element, Kernels, Left, Right, TRANSPOSED_COLUMNS, Target, is_zero,
};

use crate::{
    Errors,
    plan::{Factors, Multiplication, Plan},
    syndrome_sequences::SyndromeSequences,
};

/// The most zeros that are evaluated together. Longer rows would not make the matrix products any
/// faster.
const MOST_IN_A_BATCH: usize = 1024;

/// The most generators that the ring may have for the formula to be used. Each needs a table of its
/// derivative, and a pass over all zeros. With more, solving a system for the values is quicker.
const MOST_GENERATORS: usize = 32;

/// The values at each point that Forney's formula for the error values needs.
pub struct Formula<E> {
    /// A row for each position, so that the rows of a locator's zeros can be picked and transposed:
    ///
    /// ```text
    ///   [ z_0 … z_(a−1) │ x │ y  y′ │ … ]      a pair for each generator of the ring
    /// ```
    ///
    /// The z_j and the derivatives are 0 on a fibre that is not full.
    table: Vec<E>,
    stride: usize,
    /// For each position, whether its fibre is full. The list is empty if all fibres are full.
    on_full_fibre: Vec<bool>,
}

impl<E: Element> Formula<E> {
    /// Builds the tables. Returns `None` if under half of the points lie on full fibres, if the
    /// ring has too many generators, or if the points are too few to determine the generators'
    /// products with the n_j.
    pub fn new(module: &Module<E>, multiplications: &[Multiplication<E>]) -> Option<Self> {
        let grid = &*module.grid;
        let a = module.multiplicity();
        let generators = &grid.generators;
        let highest = module.apery.iter().max()? + generators.last().map_or(0, |y| y.degree);
        let is_full = |position| grid.sizes[grid.cell(position) % grid.stride] == a;
        let on_full_fibre: Vec<bool> = (0..grid.points()).map(is_full).collect();
        // From degree n on, interpolation finds a product only up to a function that vanishes at
        // all points, and that function would change the derivative.
        if highest >= grid.points()
            || generators.len() > MOST_GENERATORS
            || 2 * on_full_fibre.iter().filter(|&&full| full).count() < grid.points()
        {
            return None;
        }
        let dual_basis = module.fibre_inverses()?;
        let derivatives: Vec<Buffer<E>> = (generators.iter().zip(multiplications))
            .map(|(generator, multiplication)| {
                derivative(module, &dual_basis, generator, multiplication)
            })
            .collect();
        let stride = a + 1 + 2 * generators.len();
        let mut table = vec![E::ZERO; grid.points() * stride + TRANSPOSED_COLUMNS];
        for (position, entries) in table.chunks_mut(stride).enumerate().take(grid.points()) {
            let cell = grid.cell(position);
            let (duals, rest) = entries.split_at_mut(a);
            for (class, entry) in duals.iter_mut().enumerate() {
                *entry = dual_basis[class * grid.cells() + cell];
            }
            rest[0] = grid.x(position);
            for (index, pair) in rest[1..].chunks_mut(2).enumerate() {
                pair.copy_from_slice(&[generators[index].cells[cell], derivatives[index][cell]]);
            }
        }
        let on_full_fibre = if on_full_fibre.contains(&false) { on_full_fibre } else { Vec::new() };
        Some(Self { table, stride, on_full_fibre })
    }
}

/// The values on the grid of a generator's derivative with respect to x.
///
/// Let A(x) be the matrix by which the generator multiplies the module. At a point P, the values
/// n(P) and z(P) are right and left eigenvectors of A, and the generator's value is their
/// eigenvalue. So its derivative is z·A′(x)·n.
fn derivative<E: Element>(
    module: &Module<E>,
    dual_basis: &[E],
    generator: &RingGenerator<E>,
    multiplication: &Multiplication<E>,
) -> Buffer<E> {
    let grid = &*module.grid;
    let a = module.multiplicity();
    let kernels = &grid.kernels;
    let cells = grid.cells();
    let mut sum = Buffer::new(cells);
    let (mut image, mut scratch) = (vec![E::ZERO; grid.points()], Scratch::default());
    for (j, product) in multiplication.products.iter().enumerate() {
        // Row j of A′, times n, is the product with each x^k replaced by k·x^(k−1).
        let top = module.apery[j] + generator.degree;
        let staircase = Staircase::new(module.lengths_below((top + 1).saturating_sub(a)));
        let mut coefficients = vec![E::ZERO; staircase.total()];
        for &(offset, c) in product {
            let class = (top - offset) % a;
            if let Some(lower) = ((top - offset - module.apery[class]) / a).checked_sub(1) {
                let power = E::new(((lower + 1) % kernels.field().characteristic()) as u16);
                coefficients[staircase.class(class).start + lower] = kernels.product(c, power);
            }
        }
        if !is_zero(&coefficients) {
            module.evaluate(&staircase, &coefficients, &mut image, &mut scratch);
            kernels.mul_add(
                &mut sum,
                &grid.cells_of(image.iter().copied()),
                &dual_basis[j * cells..],
            );
        }
    }
    sum
}

/// Whether enough syndromes are known, or found by votes, to compute the numerator w of Forney's
/// formula for a locator of `degree`.
pub fn has_syndromes_for<E: Element>(
    plan: &Plan<E>,
    sequences: &SyndromeSequences<E>,
    degree: usize,
) -> bool {
    sums_end(plan, degree) <= sequences.filled()
}

/// For a locator of `degree`, one more than the highest degree of a syndrome that the numerator w
/// of Forney's formula needs.
fn sums_end<E: Element>(plan: &Plan<E>, degree: usize) -> usize {
    (degree + plan.highest_column + 1).saturating_sub(plan.multiplicity())
}

/// Work space for Forney's formula, which gives the error value w(P)/f′(P) at a simple zero P of a
/// locator f.
pub struct Evaluator<E> {
    /// The entries of the locator's row of the syndrome matrix that are coefficients of the
    /// numerator w. Each is indexed by the locator's degree plus its column's.
    row: Buffer<E>,
    /// The coefficients of the p_i and their derivatives p_i′, where the locator is Σ p_i(x)·y_i.
    /// There is a row for each power of x.
    locator: Vec<E>,
    /// The number of powers of x in `locator`.
    terms: usize,
    /// The number of y_i, lowest first, whose degree is at most the locator's. Each has a pair of
    /// columns in `locator`.
    classes: usize,
    /// The coefficients of the w_j, where the formula's numerator is Σ w_j(x)·z_j. There is a row
    /// for each of `numerator_terms` powers of x.
    numerator: Vec<E>,
    numerator_terms: usize,
    /// The integers 0, 1, 2, … as elements of the field, for differentiating.
    integers: Vec<E>,
    /// The most zeros that are evaluated together.
    batch: usize,
    /// The formula's table at the zeros of a batch, transposed to have one column for each zero.
    points: Buffer<E>,
    /// The rows 1, x, x², …, with one column for each zero of the batch.
    powers: Buffer<E>,
    /// The values of the p_i, the p_i′, w and the w_j, with one column for each zero of the batch.
    values: Buffer<E>,
    /// The offset of each row in `powers`.
    offsets: Vec<u32>,
    /// The offset of each zero's row in the formula's table.
    table_offsets: Vec<u32>,
}

impl<E: Element> Evaluator<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let terms = plan.end / a + 2;
        // Each tabulated power of x costs one product of rows. Each step of Horner's rule costs 3·a
        // of them, and covers as many terms as there are powers. The square root balances the two.
        let powers = (3 * a * terms).isqrt().max(16).min(terms);
        let batch = kernels.padded((plan.known / 2 + 1).min(MOST_IN_A_BATCH));
        Self {
            row: Buffer::new(kernels.padded(plan.end)),
            locator: vec![E::ZERO; 2 * a * terms + BLOCK],
            terms: 0,
            classes: 0,
            numerator: vec![E::ZERO; a * terms + BLOCK],
            numerator_terms: 0,
            integers: (0..terms)
                .map(|n| E::new((n % kernels.field().characteristic()) as u16))
                .collect(),
            batch,
            points: Buffer::new((a + 1 + 2 * plan.multiplications.len()) * batch),
            powers: Buffer::new((powers + 1) * batch),
            values: Buffer::new((3 * a + 1) * batch),
            offsets: vec![0; powers],
            table_offsets: Vec::with_capacity(batch),
        }
    }

    /// Prepares the formula for a locator f = Σ p_i(x)·y_i, which is given by its coefficients by
    /// degree. It computes the p_i, their derivatives, and the polynomials w_j of the numerator.
    pub fn set_locator(
        &mut self,
        plan: &Plan<E>,
        sequences: &mut SyndromeSequences<E>,
        locator: &[E],
    ) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let degree = locator.len() - 1;
        let classes = plan.classes().map(|class| plan.ring.apery[class]);
        let lowest_degrees = classes.take_while(|&lowest| lowest <= degree);
        self.terms = degree / a + 1;
        self.classes = lowest_degrees.clone().count();
        let stride = 2 * self.classes;
        // Row k holds the coefficients of x^k in [ p_0  p_0′ │ p_1  p_1′ │ … ]. The p_i are written
        // first. Then each p_i′ gets, in row k − 1, k times the coefficient of p_i in row k.
        let table = &mut self.locator[..stride * self.terms];
        table.fill(E::ZERO);
        for (index, lowest) in lowest_degrees.enumerate() {
            let mut term = lowest;
            let mut entry = 2 * index;
            while let Some(&coefficient) = locator.get(term) {
                table[entry] = coefficient;
                term += a;
                entry += stride;
            }
        }
        for (power, &multiple) in (1..self.terms).zip(&self.integers[1..]) {
            let (lower, row) = table[(power - 1) * stride..][..2 * stride].split_at_mut(stride);
            let pairs = lower.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0);
            if multiple == E::ONE {
                pairs.for_each(|([_, slope], &[value, _])| *slope = value);
            } else if multiple != E::ZERO {
                pairs.for_each(|([_, slope], &[value, _])| {
                    *slope = kernels.product(multiple, value)
                });
            }
        }

        sequences.products(plan, locator, 0..sums_end(plan, degree), &mut self.row);
        self.numerator_terms = ((degree + plan.highest_column) / a).max(1);
        let table = &mut self.numerator[..a * self.numerator_terms];
        let row = &*self.row;
        table.fill(E::ZERO);
        for (class, lowest) in plan.checks.module.apery.iter().enumerate() {
            // The degree of x^(−m−1)·n_j is that of n_j minus (m + 1)·a.
            let mut sum = degree + lowest;
            let mut entry = class;
            while sum >= a {
                sum -= a;
                table[entry] = row[sum];
                entry += a;
            }
        }
    }

    /// Appends the errors at the simple zeros on full fibres to `errors`, and leaves only the other
    /// zeros in `zeros`.
    pub fn solve_simple_zeros(
        &mut self,
        plan: &Plan<E>,
        formula: &Formula<E>,
        zeros: &mut Vec<u32>,
        errors: &mut Errors<E>,
    ) {
        let mut unsolved = 0;
        for start in (0..zeros.len()).step_by(self.batch) {
            let end = zeros.len().min(start + self.batch);
            let (slopes, values) = self.evaluate(plan, formula, &zeros[start..end]);
            // A branch on whether a zero is an error would be hard to predict. So every value is
            // written, and `count` moves past it only if it is not 0.
            let mut count = errors.len();
            errors.resize(count + end - start, (0, E::ZERO));
            let found = &mut errors[..];
            let zeros = &mut zeros[..end];
            for (index, (&slope, &value)) in (start..end).zip(slopes.iter().zip(values)) {
                let position = zeros[index];
                if slope == E::ZERO || formula.on_full_fibre.get(position as usize) == Some(&false)
                {
                    zeros[unsolved] = position;
                    unsolved += 1;
                } else {
                    found[count] = (position as usize, value);
                    count += usize::from(value != E::ZERO);
                }
            }
            errors.truncate(count);
        }
        zeros.truncate(unsolved);
    }

    /// Returns, for one batch of zeros of the locator f, the derivative f′ and the error value w/f′
    /// in its public form. The error value means nothing where f′ is 0 or the fibre is not full.
    fn evaluate(&mut self, plan: &Plan<E>, formula: &Formula<E>, zeros: &[u32]) -> (&[E], &[E]) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let len = plan.kernels.padded(zeros.len());
        self.table_offsets.clear();
        self.table_offsets.extend(zeros.iter().map(|&position| position * formula.stride as u32));
        let rows = Right::new(&formula.table, &self.table_offsets);
        kernels.transpose(&mut self.points, len, rows, formula.stride);
        let point_row = |row: usize| &self.points[row * len..][..len];
        let x = point_row(a);
        let generator_row = |generator: usize| point_row(a + 1 + 2 * generator);
        let derivative_row = |generator: usize| point_row(a + 2 + 2 * generator);

        let count = self.terms.max(self.numerator_terms).min(self.offsets.len());
        let powers = &mut self.powers[..(count + 1) * len];
        let offsets = &mut self.offsets[..count];
        tabulate_powers(kernels, x, powers);
        (0..).step_by(len).zip(&mut *offsets).for_each(|(start, offset)| *offset = start);
        let at_zeros = |rows: &mut [E], (table, stride): (&[E], usize), terms: usize| {
            // Evaluate runs of `count` terms by one matrix product each, and combine the runs by
            // Horner's rule in x^count.
            for first in (0..terms).step_by(count).rev() {
                let is_top = first + count >= terms;
                if !is_top {
                    rows.chunks_mut(len).for_each(|row| kernels.mul(row, &powers[count * len..]));
                }
                let height = rows.len() / len;
                let in_run = count.min(terms - first);
                let target = Target::new(rows, len, height, zeros.len());
                let left = Left::by_columns(&table[first * stride..], stride);
                let right = Right::new(powers, &offsets[..in_run]);
                match is_top {
                    true => kernels.multiply(target, left, right),
                    false => kernels.multiply_add(target, left, right),
                }
            }
        };
        let (pairs, rest) = self.values.split_at_mut(2 * self.classes * len);
        let (numerator, w_rows) = rest[..(a + 1) * len].split_at_mut(len);
        // The higher y_i have shorter polynomials, so each block evaluates only as many terms as
        // its lowest y_i has.
        let blocks = pairs.chunks_mut(BLOCK * len).zip(plan.classes().step_by(BLOCK / 2));
        for (block, (rows, class)) in blocks.enumerate() {
            let terms = self.terms - plan.ring.apery[class] / a;
            at_zeros(rows, (&self.locator[BLOCK * block..], 2 * self.classes), terms);
        }
        at_zeros(w_rows, (&self.numerator, a), self.numerator_terms);
        kernels.column_dots(numerator, w_rows, &self.points, len);

        // Fold each y_i into its parent, highest first. If y_i = y·y_p, the term p·y_i is
        // (p·y)·y_p, and (p·y)′ = p′·y + p·y′.
        let factors = plan.factors[..self.classes - 1].iter().enumerate();
        for (index, &Factors { generator, parent, .. }) in factors.rev() {
            let (lower, pair) = pairs.split_at_mut(2 * (index + 1) * len);
            let target = &mut lower[2 * plan.order_of_class[parent] * len..][..2 * len];
            kernels.mul_add(target, generator_row(generator), pair);
            kernels.mul_add(&mut target[len..], derivative_row(generator), pair);
        }
        // Every term has been folded into the two rows of y_0 = 1, which therefore hold f and f′.
        debug_assert!(is_zero(&pairs[..zeros.len()]), "the locator vanishes at its zeros");
        let slopes = &pairs[len..2 * len];
        kernels.divide(numerator, slopes);
        kernels.export(numerator);
        (slopes, numerator)
    }
}

/// Fills `rows` with 1, x, x², …. Each pass multiplies the powers from x on by the highest so far,
/// which doubles their number.
fn tabulate_powers<E: Element>(kernels: &Kernels<E>, x: &[E], rows: &mut [E]) {
    let (ones, powers) = rows.split_at_mut(x.len());
    ones.fill(E::ONE);
    powers.fill(E::ZERO);
    powers[..x.len()].copy_from_slice(x);
    let mut done = x.len();
    while done < powers.len() {
        let (lower, rest) = powers.split_at_mut(done);
        let len = done.min(rest.len());
        kernels.mul_add(&mut rest[..len], &lower[done - x.len()..], lower);
        done += len;
    }
}
