//! Functions on a fibre, written so that x acts simply.
//!
//! At a place, t^j·u^l has the order j + e·l. So with 0 ≤ j < e these products have each order
//! once, and every series is a sum of multiples of them. The factors in that sum are the function's
//! *expansion coefficients*. Those of one power of u, at all places of the fibre, make n
//! coordinates over K:
//!
//! ```text
//!     l     first place, e = 2     second, e = 1
//!    −1        u⁻¹      t·u⁻¹          u⁻¹       ← the leading coefficients
//!     0        1        t              1
//!     1        u        t·u            u
//! ```
//!
//! A function's *leading coefficients* are its first row that is not 0.
//!
//! Multiplying by u just moves every coefficient down a row, where a series in t would need a whole
//! product. A divisor's coefficient m at a place just shifts that place's expansion coefficients by
//! m orders. After those shifts, a function has no more poles on the fibre than the divisor allows
//! exactly if its leading coefficients belong to a power l ≥ 0.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::is_zero, sorting::sort_by};
use agcodes_poly::{Halt, Over, Series, Work};

use super::{
    cover::Cover,
    fibre::{Expansion, Fibre},
};

/// Rewrites series in t by their expansion coefficients, for a series `u` of order e. In each
/// result, the term of order j + e·l holds the coefficient of t^j·u^l.
pub(crate) fn in_powers_of_u(over: Over, u: &Series, all: &[Series]) -> Result<Vec<Series>, Halt> {
    let (d, e) = (over.field.degree(), u.order()?);
    let count = over.known(u);
    let orders = |index: usize, rest: &[u16]| {
        all[index].start()..all[index].start() + (rest.len() / d) as i64
    };

    // If u is a power of t, the series already are their coefficients, and no l needs any work.
    let is_power_of_t = u.terms()[0] == 1 && is_zero(&u.terms()[1..]);
    let (mut rests, mut exponents) = (Vec::new(), None);
    for (index, series) in all.iter().enumerate() {
        let rest = over.work.copy(&series.terms()[..series.terms().len().min(count * d)])?;
        let span = orders(index, &rest);
        if !span.is_empty() && !is_power_of_t {
            let (low, high) = (span.start.div_euclid(e), (span.end - 1).div_euclid(e));
            let (first, last) = exponents.unwrap_or((low, high));
            exponents = Some((low.min(first), high.max(last)));
        }
        rests.push(rest);
    }
    let (first, last) = exponents.unwrap_or((0, -1));

    // From the lowest order up, a multiple of t^j·u^l cancels each term. Its factor stays in the
    // place of that term, and the later terms hold the remainder.
    let mut power = over.raised(u, first)?;
    for l in first..last + 1 {
        let inverse = over.inverse(&power.terms()[..d])?;
        let monic = over.trimmed(over.low_product(&inverse, power.terms(), count)?);
        let monic = over.multiples(&monic)?;
        for (index, rest) in rests.iter_mut().enumerate() {
            let span = orders(index, rest);
            let entry = |l: i64| ((l * e).max(span.start).min(span.end) - span.start) as usize * d;
            let (from, to) = (entry(l), entry(l + 1));
            for at in from..to {
                let (factor, next) = (over.work.field().neg(rest[at]), (at / d + 1) * d);
                over.work.add_multiple(&mut rest[next..], factor, &monic.row(at % d)[d..])?;
            }
            if from < to {
                let factors = over.low_product(&inverse, &rest[from..to], (to - from) / d)?;
                rest[from..to].copy_from_slice(&factors);
            }
        }
        power = over.times(&power, u)?;
    }
    Ok(all.iter().zip(rests).map(|(series, terms)| over.series(series.start(), terms)).collect())
}

/// The expansion coefficients of the monomials at one place.
#[derive(Default)]
pub(super) struct PlaceCoefficients {
    /// The number of powers of u that were asked for.
    pub precision: usize,
    monomials: Vec<Series>,
    /// If the place is rational, the coefficient of t^e in u.
    pub lead_of_u: u16,
}

impl PlaceCoefficients {
    pub fn new(
        cover: &Cover,
        work: &Work,
        place: &Expansion,
        precision: usize,
    ) -> Result<Self, Halt> {
        let over = Over { work, field: &place.field };
        let mut monomials = vec![over.power_of_t(0, over.known(&place.u))?];
        for (earlier, variable) in (1..cover.rank()).map(|j| cover.factors(j)) {
            monomials.push(over.times(&monomials[earlier], &place.variables[variable])?);
        }
        Ok(Self {
            precision,
            monomials: in_powers_of_u(over, &place.u, &monomials)?,
            lead_of_u: place.u.terms()[0],
        })
    }
}

/// The known expansion coefficients of one function in a [`View`], with a row for each power of u.
#[derive(Clone)]
pub(super) struct Coefficients {
    /// The exponent of u in the first row. All lower powers have the coefficient 0.
    pub start: i64,
    /// The rows, end to end. If any is known, the first holds the leading coefficients.
    pub entries: Vec<u16>,
}

/// One term of a combination over `F[x]`: `factor`·x^`power` times the function of this index.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub power: usize,
    pub index: usize,
    pub factor: u16,
}

/// The expansion coefficients at some places of a fibre, side by side. Those of each place are
/// shifted by its coefficient in a divisor.
pub(super) struct View<'a> {
    work: &'a Work,
    fibre: &'a Fibre,
    /// The length of the row for one power of u, in elements of F.
    pub width: usize,
    monomials: Vec<Coefficients>,
}

impl<'a> View<'a> {
    /// The view of the places in `shown`, which lists each by its index in the fibre and with its
    /// coefficient in the divisor. `known` has an entry for every place of the fibre.
    pub fn new(
        work: &'a Work,
        fibre: &'a Fibre,
        known: &[PlaceCoefficients],
        shown: &[(usize, i64)],
    ) -> Result<Self, Halt> {
        let size = |place: usize| fibre.places[place].ramification * fibre.places[place].degree;
        let width = shown.iter().map(|&(place, _)| size(place)).sum();
        let mut view = Self { work, fibre, width, monomials: Vec::new() };
        for j in 0..known[shown[0].0].monomials.len() {
            // The rows run from the lowest power of u at any place to the last that all places
            // know.
            let (mut start, mut end) = (i64::MAX, i64::MAX);
            for &(place, shift) in shown {
                let (series, above) = (&known[place].monomials[j], &fibre.places[place]);
                let row = |order: i64| (order + shift).div_euclid(above.ramification as i64);
                start = start.min(row(series.start()));
                end = end.min(row(series.start() + (series.terms().len() / above.degree) as i64));
            }
            let mut entries = work.zeros((end - start) as usize * width)?;
            work.spend(2 * entries.len() as u64)?;
            let mut column = 0;
            for &(place, shift) in shown {
                let (series, above) = (&known[place].monomials[j], &fibre.places[place]);
                let (e, degree) = (above.ramification as i64, above.degree);
                let orders = series.start() + shift..end * e;
                for (order, coefficient) in orders.zip(series.terms().chunks(degree)) {
                    let row = (order.div_euclid(e) - start) as usize * width;
                    let at = row + column + order.rem_euclid(e) as usize * degree;
                    entries[at..][..degree].copy_from_slice(coefficient);
                }
                column += size(place);
            }
            view.monomials.push(view.without_zero_rows(start, entries));
        }
        Ok(view)
    }

    /// The coefficients with these rows from u^`start` on, less the first rows while those are 0.
    fn without_zero_rows(&self, start: i64, mut entries: Vec<u16>) -> Coefficients {
        let zeros = entries.chunks(self.width).take_while(|row| is_zero(row)).count();
        entries.drain(..zeros * self.width);
        Coefficients { start: start + zeros as i64, entries }
    }

    /// The exponent of the first power of u whose coefficients are not known.
    fn end(&self, function: &Coefficients) -> i64 {
        function.start + (function.entries.len() / self.width) as i64
    }

    /// The entry in one column of a function's row for u^`l`.
    pub fn entry(&self, function: &Coefficients, l: i64, column: usize) -> Result<u16, Halt> {
        let Ok(row) = usize::try_from(l - function.start) else { return Ok(0) };
        function.entries.get(row * self.width + column).copied().ok_or(Halt::TooFewTerms)
    }

    /// The expansion coefficients of a polynomial, whose entry k·n + j belongs to x^k·m_j.
    pub fn of_polynomial(&self, polynomial: &[u16]) -> Result<Coefficients, Halt> {
        self.combine(&mut self.terms(polynomial)?, &self.monomials)
    }

    /// The row for u^`l` alone of [`of_polynomial`](Self::of_polynomial), on a fibre whose base is
    /// rational. Once the polynomial is written in u, each term adds just one row of its monomial.
    pub fn row_of_polynomial(&self, polynomial: &[u16], l: i64) -> Result<Vec<u16>, Halt> {
        let mut in_u = self.work.copy(polynomial)?;
        // At infinity and at 0, the powers of x already are powers of u.
        let root = self.fibre.root.as_ref().map_or(0, |root| root[0]);
        if root != 0 {
            // Horner's rule at x₀ + u. Starting the sum one power earlier multiplies it by u.
            let (n, mut sum) = (self.monomials.len(), Vec::new());
            for start in (n..in_u.len()).step_by(n).rev() {
                sum.clear();
                sum.extend_from_slice(&in_u[start..]);
                self.work.add_multiple(&mut in_u[start - n..], root, &sum)?;
            }
        }
        let sign = if self.fibre.root.is_some() { -1 } else { 1 };
        let mut sum = vec![0; self.width];
        for Term { power, index, factor } in self.terms(&in_u)? {
            let monomial = &self.monomials[index];
            if let Ok(row) = usize::try_from(l + sign * power as i64 - monomial.start) {
                let entries = monomial.entries.chunks(self.width).nth(row);
                self.work.add_multiple(&mut sum, factor, entries.ok_or(Halt::TooFewTerms)?)?;
            }
        }
        Ok(sum)
    }

    fn terms(&self, polynomial: &[u16]) -> Result<Vec<Term>, Halt> {
        let n = self.monomials.len();
        self.work.spend(6 * polynomial.len() as u64)?;
        let entries = polynomial.iter().enumerate().filter(|&(_, &factor)| factor != 0);
        Ok(entries.map(|(at, &factor)| Term { power: at / n, index: at % n, factor }).collect())
    }

    /// The expansion coefficients of a combination of `functions`, which has at least one term.
    pub fn combine(
        &self,
        terms: &mut [Term],
        functions: &[Coefficients],
    ) -> Result<Coefficients, Halt> {
        // At infinity x is 1/u, so a power of x is a shift. Elsewhere Horner's rule applies it.
        let shift = |term: &Term| if self.fibre.root.is_none() { term.power as i64 } else { 0 };
        let (mut start, mut end) = (i64::MAX, i64::MAX);
        for term in terms.iter() {
            start = start.min(functions[term.index].start - shift(term));
            end = end.min(self.end(&functions[term.index]) - shift(term));
        }
        sort_by(terms, |a, b| a.power.cmp(&b.power));
        let mut sum = self.work.zeros((end - start) as usize * self.width)?;
        let mut previous = Vec::new();
        for (index, term) in terms.iter().enumerate().rev() {
            let function = &functions[term.index];
            let offset = ((function.start - shift(term)).min(end) - start) as usize * self.width;
            self.work.add_multiple(&mut sum[offset..], term.factor, &function.entries)?;
            let next_power = index.checked_sub(1).map_or(0, |next| terms[next].power);
            for _ in (next_power..term.power).filter(|_| self.fibre.root.is_some()) {
                // Multiply by x = x₀ + u.
                previous.clone_from(&sum);
                self.times_root(&mut sum)?;
                let next_rows = sum.get_mut(self.width..).unwrap_or_default();
                self.work.add_multiple(next_rows, 1, &previous)?;
            }
        }
        Ok(self.without_zero_rows(start, sum))
    }

    /// Multiplies expansion coefficients by x₀. The fibre's base must be finite.
    pub fn times_root(&self, entries: &mut [u16]) -> Result<(), Halt> {
        match self.fibre.root.as_deref() {
            Some(&[root]) => self.work.scale(entries, root),
            // K is the first step in the tower of extensions of every residue field in the fibre.
            _ => Over { work: self.work, field: &self.fibre.field }.times_root(0, entries),
        }
    }
}
