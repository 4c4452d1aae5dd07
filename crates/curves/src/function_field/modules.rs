//! L(G + ∞T) as a module over the polynomials in z, the function of least pole order a at T.
//!
//! Let G′ be G with as many times T as give it the degree 2g + a. The lattice of G′ has a basis of
//! L(G′), and elimination on the digits at T leaves one function of each degree that occurs. The
//! lowest of each class modulo a are the module's basis. For G = 0 the degrees are the semigroup,
//! and z is among the functions.
//!
//! A function is only determined up to a factor and those of lower degree. The evaluation encoding
//! depends on the choice, so **this rule may never change**. Write all of L(G′) as one monic
//! rational function of x times polynomials without a common factor, and order the terms x^k·m_j by
//! k and then by j. Then each function has the leading coefficient 1, and lacks every term that
//! leads some function of lower degree.
//!
//! The functions of L(G′) have no common zero, as its degree is at least 2g. So the only common
//! factors to look for are those of the lattice's scale.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec, vec::Vec};

use agcodes_poly::{Halt, Work, trimmed};
use agcodes_semigroups::Semigroup;
use once_cell::race::OnceBox;

use super::{
    Address, Calculation, Coefficients, FunctionField,
    digits::Term,
    functions::{Functions, Scale, signed_power},
};
use crate::{
    BuildError, Curve, Monomial, Point,
    internal::{BuildErrorInternals, MonomialInternals},
};

/// A function during the eliminations.
#[derive(Clone, Default)]
struct Candidate {
    /// Its digits at T by degree, so that the last one leads.
    digits: Vec<u16>,
    polynomial: Vec<u16>,
}

/// The functions of L(G′): one for each degree, or an empty one for a gap.
struct ByDegree {
    scale: Scale,
    functions: Vec<Candidate>,
    /// The coefficient of T in G′.
    coefficient: i64,
}

/// The basis of one module.
pub struct ComputedModule {
    /// The least degree in each class.
    pub apery: Vec<usize>,
    /// The values of the basis at the points asked for, class by class. In the ring, z follows.
    pub values: Vec<Vec<u16>>,
    /// The leading coefficient of each one's series at T.
    leads: Vec<u16>,
    functions: Functions,
}

/// The ring L(∞T) and the module L(G + ∞T).
pub struct ComputedModules {
    /// The basis of L(∞T).
    pub ring: Arc<ComputedModule>,
    /// The basis of L(G + ∞T).
    pub module: Arc<ComputedModule>,
    /// The degrees of the ring's generators other than z, ascending.
    pub generators: Vec<usize>,
    /// The degree of G without its multiple of T.
    pub elsewhere: i64,
    field: Arc<FunctionField>,
    /// The texts of z and of the module's basis.
    variables: OnceBox<Arc<[String]>>,
}

impl ComputedModules {
    /// `rest` is G without T, and has the degree `elsewhere`. No point is T or in `rest`.
    pub(crate) fn new(
        field: &Arc<FunctionField>,
        calculation: &mut Calculation,
        (rest, elsewhere): (&Coefficients, i64),
        (place, semigroup): (&Address, &Semigroup),
        points: &[&Point],
    ) -> Result<Self, Halt> {
        let a = semigroup.multiplicity() as usize;
        let mut module = |rest: &Coefficients, elsewhere: i64, with_z: bool| {
            let top = 2 * field.genus + a;
            let space = field.by_degree(calculation, (rest, elsewhere), place, top, true)?;
            space.into_module(calculation, place, (a, with_z), points).map(Arc::new)
        };
        let ring = module(&Coefficients::new(), 0, true)?;
        let is_ring = rest.values().flatten().all(|&coefficient| coefficient == 0);
        Ok(Self {
            module: if is_ring { ring.clone() } else { module(rest, elsewhere, false)? },
            ring,
            generators: semigroup.minimal_generators()[1..]
                .iter()
                .map(|&order| order as usize)
                .collect(),
            elsewhere,
            field: field.clone(),
            variables: OnceBox::new(),
        })
    }

    /// The values of z.
    pub fn z(&self) -> &[u16] {
        &self.ring.values[self.ring.apery.len()]
    }

    /// The power of z and the class of the module's function of this degree.
    fn split(&self, degree: usize) -> (usize, usize) {
        let a = self.module.apery.len();
        ((degree - self.module.apery[degree % a]) / a, degree % a)
    }

    /// The leading coefficient at T of the function of this degree. For the degree of a G that does
    /// not name T, that is the function's value there.
    pub fn lead(&self, degree: usize) -> u16 {
        let (field, (power, class)) = (self.field.cover.kernels.field(), self.split(degree));
        let of_z = self.ring.leads[self.ring.apery.len()];
        field.mul(field.pow(of_z, power as u64), self.module.leads[class])
    }

    /// The functions up to this degree.
    pub(crate) fn basis(&self, degree: i64) -> Result<Vec<Monomial>, BuildError> {
        let degrees = crate::spaces::degrees_up_to(&self.module.apery, degree)?;
        let exponents = degrees.len().checked_mul(self.module.apery.len());
        BuildError::limit("the dimension times the least pole order", exponents, Curve::MAX_TABLE)?;
        Ok(degrees.into_iter().map(|degree| self.function(degree)).collect())
    }

    /// The function of this degree. Its variables are z and the basis, each spelled out.
    pub fn function(&self, degree: usize) -> Monomial {
        let a = self.module.apery.len();
        let variables = self.variables.get_or_init(|| {
            let z = self.ring.functions.texts(&self.field.cover, a..a + 1);
            let basis = self.module.functions.texts(&self.field.cover, 0..a);
            Box::new(z.into_iter().map(as_base).chain(basis).collect())
        });
        let (power, class) = self.split(degree);
        let mut exponents = vec![0; a + 1];
        exponents[0] = power as i64;
        exponents[class + 1] = i64::from(variables[class + 1] != "1");
        Monomial::new(variables.clone(), exponents)
    }
}

/// A function's text in a form that can take an exponent.
fn as_base(text: String) -> String {
    let is_one_sum = crate::monomial::inside_brackets(&text).is_some();
    if is_one_sum || text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
}

impl FunctionField {
    /// The Weierstrass semigroup at a rational place.
    pub(crate) fn semigroup(
        &self,
        calculation: &mut Calculation,
        place: &Address,
    ) -> Result<Semigroup, Halt> {
        let space =
            self.by_degree(calculation, (&Coefficients::new(), 0), place, 2 * self.genus, false)?;
        let is_gap = |&degree: &u64| space.functions[degree as usize].digits.is_empty();
        let gaps: Vec<u64> = (0..2 * self.genus as u64).filter(is_gap).collect();
        Ok(Semigroup::from_gaps(&gaps).expect("the pole orders are closed under addition"))
    }

    /// A basis of L(G) that prefers no place: the polynomials are in reduced echelon form, in the
    /// order of their leading terms. It is only printed, and no encoding depends on it.
    pub(crate) fn plain_basis(
        &self,
        calculation: &mut Calculation,
        divisor: &Coefficients,
    ) -> Result<Vec<Monomial>, Halt> {
        let (work, n) = (calculation.work, self.cover.rank());
        let (rows, powers) = self.spanning_rows(calculation, divisor)?;
        let mut by_lead: Vec<Vec<u16>> = Vec::new();
        for (row, powers) in rows.polynomials.iter().zip(powers) {
            for power in 0..=powers {
                let mut polynomial = Vec::new();
                work.add_all(&mut polynomial, power * n, 1, row)?;
                reduce(work, &mut polynomial, &by_lead, false)?;
                insert_monic(work, polynomial, &mut by_lead)?;
            }
        }
        let mut basis = Functions { scale: rows.scale, polynomials: Vec::new() };
        let leads: Vec<usize> =
            (0..by_lead.len()).filter(|&lead| !by_lead[lead].is_empty()).collect();
        for lead in leads {
            let mut polynomial = work.copy(&by_lead[lead])?;
            reduce(work, &mut polynomial, &by_lead[..lead], true)?;
            // The rest pays for the text.
            work.spend(200 * polynomial.iter().filter(|&&c| c != 0).count() as u64)?;
            by_lead[lead].clone_from(&polynomial);
            basis.polynomials.push(polynomial);
        }
        let monomial = |text: String| Monomial::new([text].into(), vec![1]);
        let texts = basis.texts(&self.cover, 0..basis.polynomials.len());
        Ok(texts.into_iter().map(monomial).collect())
    }

    /// The rows of G's lattice that are in L(G), and the highest power of x that each can take.
    fn spanning_rows(
        &self,
        calculation: &mut Calculation,
        divisor: &Coefficients,
    ) -> Result<(Functions, Vec<usize>), Halt> {
        let lattice = self.integral.of_divisor(calculation, divisor)?;
        let rows = lattice.rows.into_iter().zip(lattice.degrees);
        let (polynomials, powers) =
            rows.filter_map(|(row, degree)| Some((row, usize::try_from(-degree).ok()?))).unzip();
        let mut rows = Functions { scale: lattice.scale, polynomials };
        rows.take_out_common_factors(calculation.work, self.cover.rank())?;
        Ok((rows, powers))
    }

    /// L(G′), for the G′ of degree `top`. The semigroup needs the digits alone, and no polynomials.
    fn by_degree(
        &self,
        calculation: &mut Calculation,
        (rest, elsewhere): (&Coefficients, i64),
        (base, place): &Address,
        top: usize,
        with_polynomials: bool,
    ) -> Result<ByDegree, Halt> {
        let (work, n, fibre) = (calculation.work, self.cover.rank(), calculation.fibre(base)?);
        let coefficient = top as i64 - elsewhere;
        let mut divisor = rest.clone();
        divisor.entry(base.clone()).or_insert_with(|| vec![0; fibre.places.len()])[*place] =
            coefficient;
        let (Functions { scale, polynomials }, powers) =
            self.spanning_rows(calculation, &divisor)?;

        // With T's digits moved on by its coefficient, digit i is that of the degree top − i.
        let e = fibre.places[*place].ramification;
        let (shown, offset) = ([(*place, coefficient)], scale.level(base));
        let candidates = calculation.with_view(base, &shown, top / e, |view| {
            let mut candidates = Vec::new();
            for (polynomial, &powers) in polynomials.iter().zip(&powers) {
                let mut in_view = view.of_polynomial(polynomial)?;
                for power in 0..=powers {
                    let digit = |i: usize| view.digit(&in_view, (i / e) as i64 - offset, i % e);
                    work.spend(8 * top as u64)?;
                    let digits = trimmed((0..=top).rev().map(digit).collect::<Result<_, _>>()?);
                    let mut candidate = Candidate { digits, polynomial: Vec::new() };
                    if with_polynomials {
                        work.add_all(&mut candidate.polynomial, power * n, 1, polynomial)?;
                    }
                    candidates.push(candidate);
                    in_view =
                        view.combine(&mut [Term { power: 1, index: 0, factor: 1 }], &[in_view])?;
                }
            }
            Ok(candidates)
        })?;
        debug_assert_eq!(candidates.len() + self.genus, top + 1, "Riemann-Roch");

        let mut functions = vec![Candidate::default(); top + 1];
        for Candidate { mut digits, mut polynomial } in candidates {
            while let Some(&lead) = functions[digits.len() - 1].digits.last() {
                let other = &functions[digits.len() - 1];
                let factor = work.kernels().cancelling(digits[digits.len() - 1], lead);
                work.add_multiple(&mut digits, factor, &other.digits)?;
                work.add_all(&mut polynomial, 0, factor, &other.polynomial)?;
                digits = trimmed(digits);
            }
            let degree = digits.len() - 1;
            functions[degree] = Candidate { digits, polynomial: trimmed(polynomial) };
        }
        Ok(ByDegree { scale, functions, coefficient })
    }
}

impl ByDegree {
    /// Applies the rule to the lowest function of each class, and to z.
    fn into_module(
        mut self,
        calculation: &mut Calculation,
        (base, place): &Address,
        (a, with_z): (usize, bool),
        points: &[&Point],
    ) -> Result<ComputedModule, Halt> {
        let (work, field) = (calculation.work, calculation.work.field());
        let top = self.functions.len() - 1;
        let occurs = |&degree: &usize| !self.functions[degree].digits.is_empty();
        let lowest =
            |class| (class..=top).step_by(a).find(occurs).expect("every degree from 2g on occurs");
        let apery: Vec<usize> = (0..a).map(lowest).collect();
        let wanted: Vec<usize> = apery.iter().copied().chain(with_z.then_some(a)).collect();

        let e = calculation.fibre(base)?.places[*place].ramification as i64;
        let (mut polynomials, mut leads) = (vec![Vec::new(); wanted.len()], vec![0; wanted.len()]);
        let mut by_lead = Vec::new();
        for degree in 0..=wanted.iter().copied().max().unwrap_or(0) {
            let Candidate { digits, mut polynomial } = core::mem::take(&mut self.functions[degree]);
            let Some(&digit) = digits.last() else { continue };
            let slot = wanted.iter().position(|&wanted| wanted == degree);
            reduce(work, &mut polynomial, &by_lead, slot.is_some())?;
            let length = polynomial.len();
            let factor = insert_monic(work, polynomial, &mut by_lead)?;
            if let Some(slot) = slot {
                // The digit is that of t^j·u^level, and not yet of a power of t.
                let level = ((top - degree) as i64 - self.coefficient).div_euclid(e);
                let of_u = signed_power(field, calculation.lead_of_u(base, *place), level);
                let unit = field.mul(of_u, self.scale.unit(field, base));
                leads[slot] = field.mul(field.mul(factor, digit), unit);
                polynomials[slot] = by_lead[length - 1].clone();
            }
        }
        let functions = Functions { scale: self.scale, polynomials };
        Ok(ComputedModule {
            apery,
            values: functions.values(calculation, points)?,
            leads,
            functions,
        })
    }
}

/// Cancels the terms that lead other polynomials: all of them, or only while they lead this one.
/// `by_lead` has those monic polynomials at the index of their leading term, and empty ones between.
fn reduce(
    work: &Work,
    polynomial: &mut Vec<u16>,
    by_lead: &[Vec<u16>],
    all: bool,
) -> Result<(), Halt> {
    for term in (0..polynomial.len()).rev() {
        let factor = work.field().neg(polynomial[term]);
        match by_lead.get(term).filter(|other| !other.is_empty()) {
            Some(other) => work.add_multiple(polynomial, factor, other)?,
            None if factor != 0 && !all => break,
            None => {}
        }
    }
    *polynomial = trimmed(core::mem::take(polynomial));
    Ok(())
}

/// Adds a polynomial with a new leading term, and returns the factor that made it monic.
fn insert_monic(
    work: &Work,
    mut polynomial: Vec<u16>,
    by_lead: &mut Vec<Vec<u16>>,
) -> Result<u16, Halt> {
    let lead = polynomial.len() - 1;
    let factor = work.kernels().quotient(1, polynomial[lead]);
    work.scale(&mut polynomial, factor)?;
    by_lead.resize(by_lead.len().max(lead + 1), Vec::new());
    by_lead[lead] = polynomial;
    Ok(factor)
}
