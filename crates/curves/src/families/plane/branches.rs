//! The places at a point of a plane curve, by blowing the point up.
//!
//! Move the point to the origin of (u, v). If the equation has a term of degree 1, the curve is
//! smooth there and is one place. Otherwise its terms of the lowest degree m give the tangents, and
//! each tangent has a chart in which the curve is simpler:
//!
//! ```text
//!   slope c:    v = u·(v′ + c)         vertical:    u = u′·v
//! ```
//!
//! The equation is then divisible by u^m or v^m, and the rest is treated likewise. A slope that is
//! not rational extends the field. In the last chart one coordinate is t, Newton's iteration
//! gives the other, and the substitutions lead back. Unlike Puiseux series, this works in every
//! characteristic.
//!
//! **The order of the places is part of the format**: by their first slope, then by their second
//! and so on, each ascending with vertical last.

use alloc::{vec, vec::Vec};

use agcodes_gf::{kernels::is_zero, sorting::sort_by};
use agcodes_poly::{Bivariate, Extension, Halt, Over, Series, Work};

use crate::function_field::fibre::roots;

/// The steps that are counted for rewriting one term.
const TERM_COST: u64 = 24;

/// An equation in u and v, by its terms. Blow-ups raise the degrees but keep it sparse.
#[derive(Clone)]
pub(super) struct Chart {
    pub field: Extension,
    exponents: Vec<[usize; 2]>,
    /// The terms' coefficients in `field`, end to end.
    coefficients: Vec<u16>,
}

impl Chart {
    /// The chart of a polynomial in x and y, with u = x and v = y.
    pub fn new(polynomial: &Bivariate) -> Self {
        let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
        for (j, row) in polynomial.iter().enumerate() {
            for (i, &c) in row.iter().enumerate().filter(|&(_, &c)| c != 0) {
                exponents.push([i, j]);
                coefficients.push(c);
            }
        }
        Self { field: Extension::default(), exponents, coefficients }
    }

    fn terms(&self) -> impl Iterator<Item = ([usize; 2], &[u16])> {
        self.exponents.iter().copied().zip(self.coefficients.chunks(self.field.degree()))
    }

    /// The chart with each term's exponents of u and v replaced by their image under `map`.
    pub fn mapped(
        &self,
        work: &Work,
        map: &dyn Fn([usize; 2]) -> [usize; 2],
    ) -> Result<Self, Halt> {
        /// This limit keeps a sum of a few exponents within 32 bits.
        const MAX_EXPONENT: usize = 1 << 28;
        work.spend(TERM_COST * self.coefficients.len() as u64)?;
        let exponents: Vec<_> = self.exponents.iter().copied().map(map).collect();
        if exponents.iter().flatten().any(|&exponent| exponent > MAX_EXPONENT) {
            return Err(Halt::TooMuchWork);
        }
        Ok(Self { field: self.field.clone(), exponents, coefficients: self.coefficients.clone() })
    }

    pub fn transposed(&self, work: &Work) -> Result<Self, Halt> {
        self.mapped(work, &|[i, j]| [j, i])
    }

    /// The polynomial in v that is left at u = 0.
    pub fn on_axis(&self, work: &Work) -> Result<Vec<u16>, Halt> {
        let mut polynomial = Vec::new();
        for ([_, j], c) in self.terms().filter(|&([i, _], _)| i == 0) {
            work.add_all(&mut polynomial, j * c.len(), 1, c)?;
        }
        Ok(polynomial)
    }

    /// The chart with v + c in the place of v, over `field`, which holds c.
    pub fn moved(&self, work: &Work, field: &Extension, c: &[u16]) -> Result<Self, Halt> {
        let (over, d) = (Over { work, field }, field.degree());
        work.spend(TERM_COST * (self.exponents.len() * d) as u64)?;
        let coefficients = field.lift(&self.coefficients, self.field.degree());
        let mut chart =
            Self { field: field.clone(), exponents: self.exponents.clone(), coefficients };
        if is_zero(c) {
            return Ok(chart);
        }
        let step = [c, &field.element(&[1])].concat();
        let (mut power, mut exponent) = (field.element(&[1]), 0);
        // Each power of u that occurs has a row, which is its coefficient as a polynomial in v.
        let mut powers_of_u: Vec<usize> = self.exponents.iter().map(|&[i, _]| i).collect();
        sort_by(&mut powers_of_u, usize::cmp);
        powers_of_u.dedup();
        let mut rows = vec![Vec::new(); powers_of_u.len()];
        for (j, terms) in chart.by_power_of_v(work)? {
            for _ in exponent..j {
                power = over.product(&step, &power)?;
            }
            exponent = j;
            let multiples = over.multiples(&power)?;
            for (i, coefficient) in terms {
                let row = &mut rows[powers_of_u.partition_point(|&lower| lower < i)];
                for (index, &factor) in coefficient.iter().enumerate() {
                    work.add_all(row, 0, factor, multiples.row(index))?;
                }
            }
        }
        (chart.exponents, chart.coefficients) = (Vec::new(), Vec::new());
        for (&i, row) in powers_of_u.iter().zip(&rows) {
            work.spend(TERM_COST * row.len() as u64)?;
            for (j, coefficient) in row.chunks(d).enumerate().filter(|(_, c)| !is_zero(c)) {
                chart.exponents.push([i, j]);
                chart.coefficients.extend_from_slice(coefficient);
            }
        }
        Ok(chart)
    }

    /// The terms, grouped by their exponent of v, ascending.
    fn by_power_of_v(&self, work: &Work) -> Result<Vec<(usize, Vec<UTerm<'_>>)>, Halt> {
        work.spend(4 * TERM_COST * self.exponents.len() as u64)?;
        let mut terms: Vec<_> = self.terms().collect();
        sort_by(&mut terms, |a, b| a.0[1].cmp(&b.0[1]));
        let mut groups: Vec<(usize, Vec<UTerm>)> = Vec::new();
        for &([i, j], c) in &terms {
            match groups.last_mut() {
                Some((own, group)) if *own == j => group.push((i, c)),
                _ => groups.push((j, vec![(i, c)])),
            }
        }
        Ok(groups)
    }

    /// The lowest degree of a term, which is 1 where the curve is smooth.
    pub fn multiplicity(&self) -> usize {
        self.exponents.iter().map(|[i, j]| i + j).min().unwrap_or(0)
    }

    /// The places at the origin, in their order.
    pub fn branches(self, work: &Work) -> Result<Vec<Branch>, Halt> {
        let (mut open, mut branches) = (vec![(self, Vec::new())], Vec::new());
        while let Some((chart, tangents)) = open.pop() {
            let m = chart.multiplicity();
            if m == 1 {
                let is_upright = !chart.exponents.contains(&[0, 1]);
                let chart = if is_upright { chart.transposed(work)? } else { chart };
                branches.push(Branch { tangents, chart, is_upright });
                continue;
            }
            let after = |tangent: Tangent| {
                work.spend(2 * TERM_COST * tangents.len() as u64)?;
                Ok([&tangents[..], &[tangent]].concat())
            };
            let sloped = chart.mapped(work, &|[i, j]| [i + j - m, j])?;
            // The roots of this polynomial are the slopes. If its degree is below m, one tangent is
            // vertical. The stack pops in reverse, so that one is pushed first.
            let cone = sloped.on_axis(work)?;
            if cone.len() <= m * chart.field.degree() {
                open.push((
                    chart.mapped(work, &|[i, j]| [i, i + j - m])?,
                    after(Tangent::Vertical)?,
                ));
            }
            for (field, c) in roots(Over { work, field: &chart.field }, &cone)?.into_iter().rev() {
                open.push((sloped.moved(work, &field, &c)?, after(Tangent::Slope(c))?));
            }
        }
        Ok(branches)
    }

    /// The first `count` terms of the series w(t) with g(t, w) = 0 and w(0) = 0. The chart's
    /// equation g has a term in v alone, of degree 1, so each of Newton's steps doubles the terms
    /// that are right.
    fn solve(&self, work: &Work, count: usize) -> Result<Series, Halt> {
        let (over, d) = (Over { work, field: &self.field }, self.field.degree());
        let groups = self.by_power_of_v(work)?;
        let mut w = vec![0; d];
        while w.len() < count * d {
            let known = count.min(2 * w.len() / d);
            let zeros = || work.zeros(known.saturating_mul(d));
            // g = g₀ + w·Σ g_j·w^(j−1), and its derivative is Σ j·g_j·w^(j−1).
            let (mut value, mut sum, mut slope) = (zeros()?, zeros()?, zeros()?);
            w.resize(known * d, 0);
            let series = over.series(0, work.copy(&w)?);
            let (mut power, mut exponent) = (over.power_of_t(0, known)?, 0);
            for &(j, ref terms) in &groups {
                let mut row = zeros()?;
                for &(i, c) in terms.iter().filter(|term| term.0 < known) {
                    row[i * d..][..d].copy_from_slice(c);
                }
                if j == 0 {
                    value = row;
                } else if (j as i64 - 1) * series.start() >= known as i64 {
                    break;
                } else if !is_zero(&row) {
                    if j - 1 > exponent {
                        power =
                            over.times(&power, &over.raised(&series, (j - 1 - exponent) as i64)?)?;
                        exponent = j - 1;
                    }
                    let start = power.start() as usize;
                    let term = over.low_product(&row, power.terms(), known - start)?;
                    work.add_multiple(&mut sum[start * d..], 1, &term)?;
                    let factor = (j % work.field().characteristic()) as u16;
                    work.add_multiple(&mut slope[start * d..], factor, &term)?;
                }
            }
            work.add_multiple(&mut value, 1, &over.low_product(&w, &sum, known)?)?;
            let step = over.divided(&over.series(0, value), &over.series(0, slope))?;
            work.add_multiple(
                &mut w[step.start() as usize * d..],
                work.field().neg(1),
                step.terms(),
            )?;
        }
        Ok(over.series(0, w))
    }
}

/// A term without its power of v: its exponent of u, and its coefficient.
type UTerm<'a> = (usize, &'a [u16]);

#[derive(Clone)]
enum Tangent {
    Slope(Vec<u16>),
    Vertical,
}

/// One place: the blow-ups that single it out, and the smooth curve that they leave.
pub(super) struct Branch {
    tangents: Vec<Tangent>,
    chart: Chart,
    /// Whether the last chart's v is the parameter, and so has changed places with u.
    is_upright: bool,
}

impl Branch {
    pub fn field(&self) -> &Extension {
        &self.chart.field
    }

    /// The series of u and v in the first chart, from a solution with `count` terms in the last
    /// chart.
    pub fn expand(&self, work: &Work, count: usize) -> Result<[Series; 2], Halt> {
        let over = Over { work, field: self.field() };
        let (t, w) = (over.power_of_t(1, count)?, self.chart.solve(work, count)?);
        let (mut u, mut v) = if self.is_upright { (w, t) } else { (t, w) };
        for tangent in self.tangents.iter().rev() {
            match tangent {
                Tangent::Slope(c) => v = over.times(&u, &over.plus_term(&v, c, 0)?)?,
                Tangent::Vertical => u = over.times(&u, &v)?,
            }
        }
        Ok([u, v])
    }
}
