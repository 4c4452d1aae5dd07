//! Functions, as polynomials with a common factor in x: their values, and their text.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::ops::Range;

use agcodes_gf::Field;
use agcodes_poly::{Halt, Work, trimmed};

use super::{by_base::ByBase, calculation::Calculation, cover::Cover, fibre::Base};
use crate::Point;

/// The steps allowed for bringing all functions of a basis to their lowest terms.
const MAX_CANCELLING: u64 = 1 << 28;

/// A product of integer powers of monic irreducible polynomials in x. It lists each polynomial with
/// its exponent, ascending.
#[derive(Clone, Default)]
pub(super) struct Scale(Vec<(Vec<u16>, i64)>);

impl Scale {
    fn find(&self, polynomial: &[u16]) -> Result<usize, usize> {
        self.0.binary_search_by(|(factor, _)| factor[..].cmp(polynomial))
    }

    /// Sets the exponent of one irreducible polynomial.
    pub fn set(&mut self, polynomial: &[u16], exponent: i64) {
        match self.find(polynomial) {
            Ok(index) => self.0[index].1 = exponent,
            Err(index) => self.0.insert(index, (polynomial.to_vec(), exponent)),
        }
    }

    /// The scale's order in the parameter u of a fibre.
    pub fn order(&self, base: &Base) -> i64 {
        match base {
            Base::Finite(polynomial) => self.find(polynomial).map_or(0, |index| self.0[index].1),
            Base::Infinity => {
                -self.0.iter().map(|(p, power)| (p.len() as i64 - 1) * power).sum::<i64>()
            }
        }
    }

    /// The scale's value on a rational fibre, once it is divided by u to its
    /// [`order`](Self::order).
    pub fn unit(&self, field: &Field, base: &Base) -> u16 {
        let Base::Finite(own) = base else { return 1 };
        let x = field.neg(own[0]);
        self.0.iter().filter(|(p, _)| p != own).fold(1, |product, (p, exponent)| {
            let value = p.iter().rev().fold(0, |value, &c| field.add(field.mul(value, x), c));
            field.mul(product, signed_power(field, value, *exponent))
        })
    }
}

/// Any integer power of an element that is not 0.
pub(super) fn signed_power(field: &Field, base: u16, exponent: i64) -> u16 {
    field.pow(base, exponent.rem_euclid(field.order() as i64 - 1) as u64)
}

/// Some functions: each is the scale times a polynomial, whose entry k·n + j belongs to x^k·m_j.
#[derive(Clone)]
pub(super) struct Functions {
    pub scale: Scale,
    pub polynomials: Vec<Vec<u16>>,
}

impl Functions {
    /// Moves into the scale each of its factors that divides all the polynomials.
    pub fn take_out_common_factors(&mut self, work: &Work, n: usize) -> Result<(), Halt> {
        for (factor, exponent) in &mut self.scale.0 {
            if factor[..] == [0, 1] {
                // Dividing by a power of x is a shift, which is too cheap to be counted.
                let zeros = |row: &Vec<u16>| row.iter().take_while(|&&c| c == 0).count();
                let power = self.polynomials.iter().map(zeros).min().unwrap_or(0) / n;
                self.polynomials.iter_mut().for_each(|row| drop(row.drain(..power * n)));
                *exponent += power as i64;
            }
            while let Some(quotients) = exact_quotients(work, n, &self.polynomials, factor)? {
                self.polynomials = quotients;
                *exponent += 1;
            }
        }
        Ok(())
    }

    /// Each function's values at points where none has a pole.
    pub fn values(
        &self,
        calculation: &mut Calculation,
        points: &[&Point],
    ) -> Result<Vec<Vec<u16>>, Halt> {
        let (cover, field) = (calculation.cover, calculation.work.field());
        calculation.work.spend((self.polynomials.len() + 64) as u64 * points.len() as u64)?;
        let mut values = vec![vec![0; points.len()]; self.polynomials.len()];
        // Putting a point's coordinates into the formula fails at infinity and where the scale has
        // a pole, which includes the singular points whose places the coordinates do not separate.
        // Where the scale has a zero, a polynomial may have a pole. All those points take their
        // values from the expansion coefficients.
        let (mut plain, mut others) = (Vec::new(), ByBase::<Vec<usize>>::new());
        for (index, point) in points.iter().enumerate() {
            let base = Base::at(field, cover.x_of(point));
            match point.is_affine() && self.scale.order(&base) == 0 {
                true => plain.push(index),
                false => others.get_or_insert(&base, Vec::new).push(index),
            }
        }
        let plain_points: Vec<&Point> = plain.iter().map(|&index| points[index]).collect();
        self.by_formula(calculation, &plain_points, |function, found| {
            plain.iter().zip(found).for_each(|(&index, &value)| values[function][index] = value);
        })?;
        for (base, indices) in others.iter() {
            let mut shown = Vec::new();
            for &index in indices {
                shown.push((calculation.address(points[index])?.1, 0));
            }
            let (fibre, unit) = (calculation.fibre(base)?, self.scale.unit(field, base));
            // The scale turns this power of u into the constant term.
            let l = -self.scale.order(base);
            calculation.with_view(base, &shown, 0, &mut |view| {
                for (polynomial, values) in self.polynomials.iter().zip(&mut values) {
                    let (row, mut column) = (view.row_of_polynomial(polynomial, l)?, 0);
                    for (&index, &(place, _)) in indices.iter().zip(&shown) {
                        values[index] = field.mul(unit, row[column]);
                        column += fibre.places[place].ramification;
                    }
                }
                Ok(())
            })?;
        }
        Ok(values)
    }

    /// Evaluates the functions from the points' coordinates, and passes each one's index and values
    /// to `deliver`. A function is Σ p_j(x)·m_j, and each p_j is evaluated just once for each value
    /// of x.
    fn by_formula(
        &self,
        calculation: &Calculation,
        points: &[&Point],
        mut deliver: impl FnMut(usize, &[u16]),
    ) -> Result<(), Halt> {
        let Calculation { cover, work, .. } = *calculation;
        let (n, kernels) = (cover.rank(), work.kernels());
        let x_of = |point: &&Point| cover.x_of(point).unwrap_or(0);
        let mut xs: Vec<u16> = points.iter().map(x_of).collect();
        xs.sort_unstable();
        xs.dedup();
        let x_indices: Vec<usize> =
            points.iter().map(|point| xs.partition_point(|&x| x < x_of(point))).collect();
        let scale_degree: usize = self.scale.0.iter().map(|(factor, _)| factor.len() + 8).sum();
        work.spend(4 * scale_degree as u64 * xs.len() as u64)?;
        let unit = |&x: &u16| self.scale.unit(work.field(), &Base::at(work.field(), Some(x)));
        let units: Vec<u16> = xs.iter().map(unit).collect();

        work.spend(4 * (n * points.len()) as u64)?;
        let mut monomials = vec![vec![1; points.len()]];
        for (earlier, variable) in (1..n).map(|j| cover.factors(j)) {
            let coordinate = cover.variables[variable].coordinate;
            let mut values: Vec<u16> =
                points.iter().map(|point| point.coordinates()[coordinate]).collect();
            kernels.mul(&mut values, &monomials[earlier]);
            monomials.push(values);
        }
        for (function, polynomial) in self.polynomials.iter().enumerate() {
            let (mut in_x, mut power) = (vec![Vec::new(); n], units.clone());
            for coefficients in polynomial.chunks(n) {
                for (values, &factor) in in_x.iter_mut().zip(coefficients) {
                    work.add_all(values, 0, factor, &power)?;
                }
                work.spend_on_kernels(2, xs.len())?;
                kernels.mul(&mut power, &xs);
            }
            let mut sum = vec![0; points.len()];
            for (values, monomial) in in_x.iter().zip(&monomials).filter(|pair| !pair.0.is_empty())
            {
                work.spend(points.len() as u64)?;
                work.spend_on_kernels(1, points.len())?;
                let spread: Vec<u16> = x_indices.iter().map(|&index| values[index]).collect();
                kernels.mul_add(&mut sum, monomial, &spread);
            }
            deliver(function, &sum);
        }
        Ok(())
    }

    /// The texts of the functions of these indices, in lowest terms, such as `x*(y+3)/(x+1)^2`. A
    /// sum is in brackets, so that the text can stand as a factor.
    pub fn texts(&self, cover: &Cover, indices: Range<usize>) -> Vec<String> {
        // Cancelling only shortens the text. If a huge basis uses up the steps, its remaining
        // functions are printed with their common factors.
        let work = Work::new(&cover.kernels, MAX_CANCELLING);
        indices.map(|index| self.text(cover, &work, index)).collect()
    }

    fn text(&self, cover: &Cover, work: &Work, index: usize) -> String {
        let mut own =
            Self { scale: self.scale.clone(), polynomials: vec![self.polynomials[index].clone()] };
        let _ = own.take_out_common_factors(work, cover.rank());
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for (factor, exponent) in own.scale.0.iter().filter(|&(_, exponent)| *exponent != 0) {
            let side = if *exponent > 0 { &mut above } else { &mut below };
            side.push(power(&sum(cover, 1, factor), exponent.unsigned_abs() as usize));
        }
        if own.polynomials[0] != [1] || above.is_empty() {
            above.push(sum(cover, cover.rank(), &own.polynomials[0]));
        }
        match &below[..] {
            [] => above.join("*"),
            [one] => format!("{}/{one}", above.join("*")),
            _ => format!("{}/({})", above.join("*"), below.join("*")),
        }
    }
}

/// Each of the rows divided by `factor`; `None` unless there are rows and it divides them all.
fn exact_quotients(
    work: &Work,
    n: usize,
    rows: &[Vec<u16>],
    factor: &[u16],
) -> Result<Option<Vec<Vec<u16>>>, Halt> {
    let mut quotients = Vec::new();
    for row in rows {
        let Some(quotient) = exact_quotient(work, n, row, factor)? else { return Ok(None) };
        quotients.push(quotient);
    }
    Ok((!rows.is_empty()).then_some(quotients))
}

/// Divides `row`, which interleaves n polynomials in x, by the monic polynomial `factor`. Returns
/// `None` unless the factor divides all n.
fn exact_quotient(
    work: &Work,
    n: usize,
    row: &[u16],
    factor: &[u16],
) -> Result<Option<Vec<u16>>, Halt> {
    let mut rest = work.copy(row)?;
    rest.resize(rest.len().next_multiple_of(n), 0);
    // The quotient's terms stay where the terms that they cancel were.
    let low = (factor.len() - 1) * n;
    for top in (low..rest.len()).step_by(n).rev() {
        let (lower, term) = rest.split_at_mut(top);
        for (target, &c) in lower[top - low..].chunks_mut(n).zip(factor) {
            work.add_multiple(target, work.field().neg(c), term)?;
        }
    }
    let is_exact = rest.iter().take(low).all(|&c| c == 0);
    Ok(is_exact.then(|| trimmed(rest.split_off(low))))
}

fn power(base: &str, exponent: usize) -> String {
    if exponent == 1 { base.into() } else { format!("{base}^{exponent}") }
}

/// The text of a polynomial in x and the first n monomials, from its leading term down.
fn sum(cover: &Cover, n: usize, polynomial: &[u16]) -> String {
    let mut terms = Vec::new();
    for (at, &c) in polynomial.iter().enumerate().rev().filter(|&(_, &c)| c != 0) {
        let (mut factors, mut j) = (Vec::new(), at % n);
        for (index, variable) in cover.variables.iter().enumerate() {
            let exponent = if index == 0 { at / n } else { j % variable.degree };
            j /= variable.degree;
            if exponent > 0 {
                factors.push(power(&variable.name, exponent));
            }
        }
        if c != 1 || factors.is_empty() {
            factors.insert(0, c.to_string());
        }
        terms.push(factors.join("*"));
    }
    if terms.len() > 1 { format!("({})", terms.join("+")) } else { terms.pop().unwrap_or_default() }
}
