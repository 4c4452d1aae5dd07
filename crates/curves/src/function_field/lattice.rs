//! From the monomials to a basis of L(G), by linear algebra on their leading [coefficients].
//!
//! The functions that have no more poles than G allows wherever x is finite form a free module over
//! `F[x]`. We keep n polynomials, the *rows*, and one rational function of x, the *scale*, that
//! multiplies them all. The rows are a basis on a fibre once their leading coefficients there
//! belong to the same power of u and are independent. Until then, each round works on the rows that
//! lead with the lowest power of u, and raises that power:
//!
//! ```text
//!   row 0    ■ ■ ·                  p·(row 0)
//!   row 1    · ■ ■         →        p·(row 1)
//!   row 2    ■ · ■                  row 2 − row 0 + row 1
//! ```
//!
//! A row whose leading coefficients depend on those of earlier rows loses that combination of them.
//! The others take the factor p, the polynomial that is 0 on the fibre.
//!
//! That changes nothing on any other finite fibre. Infinity comes last. There no row may take a
//! factor, so a power of x brings the leading coefficients of two rows to the same power of u
//! instead. Once they are independent at infinity, leading terms never cancel. A row's *degree* d
//! is the pole order in u that it has there beyond what G allows. Then x^k times the row is in L(G)
//! for 0 ≤ k ≤ −d, and all those products together are a basis of L(G).
//!
//! [coefficients]: super::coefficients

use alloc::{vec, vec::Vec};

use agcodes_gf::sorting::sort_by;
use agcodes_poly::{Halt, Work, trimmed};

use super::{
    calculation::{Calculation, FibreDivisor},
    coefficients::{Coefficients, Term, View},
    fibre::Base,
    functions::Scale,
};

#[derive(Clone)]
pub(super) struct Lattice {
    /// The polynomials. Entry k·n + j of each is its coefficient of x^k·m_j.
    pub rows: Vec<Vec<u16>>,
    pub scale: Scale,
    /// The degree of each row. These are exact once the fibre at infinity is done, and before that
    /// only guide the choice of pivots.
    pub degrees: Vec<i64>,
}

impl Lattice {
    pub fn of_monomials(n: usize) -> Self {
        let monomial = |j: usize| [vec![0; j], vec![1]].concat();
        Self { rows: (0..n).map(monomial).collect(), scale: Scale::default(), degrees: vec![0; n] }
    }

    /// The lattice of a divisor. `self` must be the lattice of 0.
    pub fn of_divisor(
        &self,
        calculation: &mut Calculation,
        divisor: &FibreDivisor,
    ) -> Result<Self, Halt> {
        let mut lattice = self.clone();
        for (base, multiples) in divisor.iter() {
            lattice.saturate(calculation, base, multiples)?;
        }
        if !divisor.contains(&Base::Infinity) {
            let zeros = vec![0; calculation.fibre(&Base::Infinity)?.places.len()];
            lattice.saturate(calculation, &Base::Infinity, &zeros)?;
        }
        Ok(lattice)
    }

    /// The dimension ℓ(G).
    pub fn dimension(&self) -> usize {
        self.degrees.iter().map(|degree| (1 - degree).max(0) as usize).sum()
    }

    /// The curve's genus, if this is the lattice of 0. The formula is Riemann-Roch for a large
    /// multiple of the pole divisor of x.
    pub fn genus(&self) -> usize {
        (self.degrees.iter().sum::<i64>() + 1 - self.degrees.len() as i64) as usize
    }

    /// Makes the rows a basis on one fibre, where the divisor has these multiples of the places.
    pub fn saturate(
        &mut self,
        calculation: &mut Calculation,
        base: &Base,
        multiples: &[i64],
    ) -> Result<(), Halt> {
        let work = calculation.work;
        let shown: Vec<(usize, i64)> = multiples.iter().copied().enumerate().collect();
        let mut in_view = Vec::new();
        // If the known coefficients run out, the next attempt goes on from the rows as they are.
        calculation.with_view(base, &shown, 0, &mut |view| {
            in_view.clear();
            for row in &self.rows {
                in_view.push(view.of_polynomial(row)?);
            }
            while self.round(work, view, base, &mut in_view)? {}
            Ok(())
        })?;
        match base {
            Base::Finite(polynomial) => self.scale.set(polynomial, -in_view[0].start),
            Base::Infinity => {
                let of_scale = self.scale.order(base);
                self.degrees = in_view.iter().map(|row| -row.start - of_scale).collect();
            }
        }
        Ok(())
    }

    /// Does one round on the rows and on their expansion coefficients `in_view`. Returns false if
    /// the rows were a basis on the fibre already.
    fn round(
        &mut self,
        work: &Work,
        view: &View,
        base: &Base,
        in_view: &mut [Coefficients],
    ) -> Result<bool, Halt> {
        let n = self.rows.len();
        let lowest = in_view.iter().map(|row| row.start).min().unwrap_or(0);
        let is_infinite = *base == Base::Infinity;
        let mut active: Vec<usize> =
            (0..n).filter(|&row| is_infinite || in_view[row].start == lowest).collect();
        // A row may only lose multiples of rows whose degree is no higher than its own.
        let degree = |row: usize| if is_infinite { -in_view[row].start } else { self.degrees[row] };
        sort_by(&mut active, |&a, &b| degree(a).cmp(&degree(b)));
        let mut changes = cancellations(work, view, base, &active, in_view)?;

        // The combinations are of the rows as they were, so they are stored only at the end.
        let mut changed = Vec::new();
        for (index, terms) in changes.iter_mut().enumerate() {
            if !terms.is_empty() {
                changed.push((
                    index,
                    self.combination(work, terms)?,
                    view.combine(terms, in_view)?,
                ));
            }
        }
        if changed.is_empty() && active.len() == n {
            return Ok(false);
        }
        if let Base::Finite(polynomial) = base {
            for &index in active.iter().filter(|&&index| changes[index].is_empty()) {
                let terms = polynomial.iter().enumerate();
                let mut times_p: Vec<_> =
                    terms.map(|(power, &factor)| Term { power, index, factor }).collect();
                self.rows[index] = self.combination(work, &times_p)?;
                self.degrees[index] += base.degree() as i64;
                match base.degree() {
                    // On a rational fibre p is u, so the product is a shift.
                    1 => in_view[index].start += 1,
                    _ => in_view[index] = view.combine(&mut times_p, in_view)?,
                }
            }
        }
        for (index, row, coefficients) in changed {
            (self.rows[index], in_view[index]) = (row, coefficients);
        }
        Ok(true)
    }

    /// The polynomial that is this combination of the rows.
    fn combination(&self, work: &Work, terms: &[Term]) -> Result<Vec<u16>, Halt> {
        let mut row = Vec::new();
        for &Term { power, index, factor } in terms.iter().rev() {
            work.add_all(&mut row, power * self.rows.len(), factor, &self.rows[index])?;
        }
        Ok(trimmed(row))
    }

    /// The dimension of the values that L(0) takes at one place. `self` must be the lattice of 0.
    pub fn rank_at_one_place(&self, calculation: &mut Calculation) -> Result<usize, Halt> {
        let (work, l) = (calculation.work, -self.scale.order(&Base::Infinity));
        let mut rank = 0;
        calculation.with_view(&Base::Infinity, &[(0, 0)], 0, &mut |view| {
            let mut values = Vec::new();
            for (row, _) in self.rows.iter().zip(&self.degrees).filter(|&(_, &d)| d <= 0) {
                values.push(view.row_of_polynomial(row, l)?);
            }
            rank = echelon_form(work, view.width, &values)?.len();
            Ok(())
        })?;
        Ok(rank)
    }
}

/// [`Work::echelon_form`] of the matrix with these columns.
fn echelon_form(
    work: &Work,
    height: usize,
    columns: &[Vec<u16>],
) -> Result<Vec<(usize, Vec<u16>)>, Halt> {
    let write = |column: usize, entries: &mut [u16]| entries.copy_from_slice(&columns[column]);
    work.echelon_form((height, columns.len()), write)
}

/// For each active row whose leading coefficients depend on those of the active rows before it, the
/// combination of rows in which they cancel. The result has no terms at the index of any other row.
fn cancellations(
    work: &Work,
    view: &View,
    base: &Base,
    active: &[usize],
    in_view: &[Coefficients],
) -> Result<Vec<Vec<Term>>, Halt> {
    // A row's leading coefficients are a vector over K. To eliminate over F, each such vector
    // stands beside its products with x₀, …, x₀^(d−1).
    let d = base.degree();
    let mut columns: Vec<Vec<u16>> = Vec::new();
    for &row in active {
        let mut leading = in_view[row].entries.get(..view.width).ok_or(Halt::TooFewTerms)?.to_vec();
        for _ in 1..d {
            columns.push(work.copy(&leading)?);
            view.times_root(&mut leading)?;
        }
        columns.push(leading);
    }
    let echelon = echelon_form(work, view.width, &columns)?;

    let mut changes = vec![Vec::new(); in_view.len()];
    for (position, &row) in active.iter().enumerate() {
        let first = position * d;
        if echelon.binary_search_by_key(&first, |&(pivot, _)| pivot).is_ok() {
            continue;
        }
        changes[row].push(Term { power: 0, index: row, factor: 1 });
        for (pivot, entries) in echelon.iter().filter(|(_, entries)| entries[first] != 0) {
            let index = active[pivot / d];
            // Two active rows lead with different powers of u only at infinity.
            let power = pivot % d + (in_view[index].start - in_view[row].start) as usize;
            changes[row].push(Term { power, index, factor: work.field().neg(entries[first]) });
        }
    }
    Ok(changes)
}
