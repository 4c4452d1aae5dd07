//! L(G + ∞T) as a module over the polynomials in z, the function of least pole order a at T.
//!
//! Let G′ be G plus the multiple of T that makes its degree 2g + a. The lattice of G′ gives a basis
//! of L(G′), and elimination on the expansion coefficients at T leaves one function of each degree
//! that occurs. The lowest of each class modulo a are the module's basis. For G = 0 the degrees are
//! the semigroup, and z is among the functions.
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
    FunctionField,
    calculation::{Address, Calculation, FibreDivisor},
    coefficients::Term,
    functions::{Functions, Scale, signed_power},
};
use crate::{
    Monomial, Point,
    monomial::{MonomialInternals, inside_brackets},
};

/// A function during the eliminations.
#[derive(Clone, Default)]
struct Candidate {
    /// The function's expansion coefficients at T, indexed by degree, so that the last one leads.
    expansion: Vec<u16>,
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
    /// For each function of `values`, the leading coefficient of its series at T.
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
    /// The modules at the place T, with their values at `points`. `rest` is G without T, and has
    /// the degree `elsewhere`. None of the points may be T or lie in `rest`.
    pub(crate) fn new(
        field: &Arc<FunctionField>,
        calculation: &mut Calculation,
        (rest, elsewhere): (&FibreDivisor, i64),
        (place, semigroup): (&Address, &Semigroup),
        points: &[&Point],
    ) -> Result<Self, Halt> {
        let a = semigroup.multiplicity() as usize;
        let mut module = |rest: &FibreDivisor, elsewhere: i64, with_z: bool| {
            let top = 2 * field.genus + a;
            let space = field.by_degree(calculation, (rest, elsewhere), place, top, true)?;
            space.into_module(calculation, place, (a, with_z), points).map(Arc::new)
        };
        let ring = module(&FibreDivisor::new(), 0, true)?;
        let is_ring = rest.iter().all(|(_, multiples)| multiples.iter().all(|&m| m == 0));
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

    /// The leading coefficient at T of the function of this degree. If G does not name T and
    /// `degree` is the degree of G, this is the function's value at T.
    pub fn lead(&self, degree: usize) -> u16 {
        let (field, (power, class)) = (self.field.cover.kernels.field(), self.split(degree));
        let of_z = self.ring.leads[self.ring.apery.len()];
        field.mul(field.pow(of_z, power as u64), self.module.leads[class])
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
    let is_one_sum = inside_brackets(&text).is_some();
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
            self.by_degree(calculation, (&FibreDivisor::new(), 0), place, 2 * self.genus, false)?;
        let is_gap = |&degree: &u64| space.functions[degree as usize].expansion.is_empty();
        let gaps: Vec<u64> = (0..2 * self.genus as u64).filter(is_gap).collect();
        Ok(Semigroup::from_gaps(&gaps).expect("the pole orders are closed under addition"))
    }

    /// A basis of L(G) that prefers no place: the polynomials are in reduced echelon form, in the
    /// order of their leading terms. It is only printed, and no encoding depends on it.
    pub(crate) fn plain_basis(
        &self,
        calculation: &mut Calculation,
        divisor: &FibreDivisor,
    ) -> Result<Vec<Monomial>, Halt> {
        let (work, n) = (calculation.work, self.cover.rank());
        let (rows, powers) = self.spanning_rows(calculation, divisor)?;
        let mut by_lead: Vec<Vec<u16>> = Vec::new();
        for (row, powers) in rows.polynomials.iter().zip(powers) {
            for power in 0..powers + 1 {
                let mut polynomial = Vec::new();
                work.add_all(&mut polynomial, power * n, 1, row)?;
                reduce(work, &mut polynomial, &by_lead, false)?;
                insert_monic(work, polynomial, &mut by_lead)?;
            }
        }
        let mut basis = Functions { scale: rows.scale, polynomials: Vec::new() };
        for lead in 0..by_lead.len() {
            if by_lead[lead].is_empty() {
                continue;
            }
            let mut polynomial = work.copy(&by_lead[lead])?;
            reduce(work, &mut polynomial, &by_lead[..lead], true)?;
            // These steps are for writing the polynomial as text.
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
        divisor: &FibreDivisor,
    ) -> Result<(Functions, Vec<usize>), Halt> {
        let lattice = self.integral.of_divisor(calculation, divisor)?;
        let (mut polynomials, mut powers) = (Vec::new(), Vec::new());
        for (row, &degree) in lattice.rows.into_iter().zip(&lattice.degrees) {
            if let Ok(power) = usize::try_from(-degree) {
                polynomials.push(row);
                powers.push(power);
            }
        }
        let mut rows = Functions { scale: lattice.scale, polynomials };
        rows.take_out_common_factors(calculation.work, self.cover.rank())?;
        Ok((rows, powers))
    }

    /// The functions of L(G′), for the G′ of degree `top`. Without `with_polynomials` they have
    /// only their expansion coefficients, which suffice for the semigroup.
    fn by_degree(
        &self,
        calculation: &mut Calculation,
        (rest, elsewhere): (&FibreDivisor, i64),
        (base, place): &Address,
        top: usize,
        with_polynomials: bool,
    ) -> Result<ByDegree, Halt> {
        let (work, n, fibre) = (calculation.work, self.cover.rank(), calculation.fibre(base)?);
        let coefficient = top as i64 - elsewhere;
        let mut divisor = rest.clone();
        divisor.get_or_insert(base, || vec![0; fibre.places.len()])[*place] = coefficient;
        let (Functions { scale, polynomials }, powers) =
            self.spanning_rows(calculation, &divisor)?;

        // The view shifts the expansion by T's coefficient, so its order i is the degree top − i.
        let e = fibre.places[*place].ramification;
        let (shown, offset) = ([(*place, coefficient)], scale.order(base));
        let mut candidates = Vec::new();
        calculation.with_view(base, &shown, top / e, &mut |view| {
            candidates.clear();
            for (polynomial, &powers) in polynomials.iter().zip(&powers) {
                let mut in_view = view.of_polynomial(polynomial)?;
                for power in 0..powers + 1 {
                    work.spend(8 * top as u64)?;
                    let mut expansion = vec![0; top + 1];
                    for (i, entry) in expansion.iter_mut().rev().enumerate() {
                        *entry = view.entry(&in_view, (i / e) as i64 - offset, i % e)?;
                    }
                    let mut candidate =
                        Candidate { expansion: trimmed(expansion), polynomial: Vec::new() };
                    if with_polynomials {
                        work.add_all(&mut candidate.polynomial, power * n, 1, polynomial)?;
                    }
                    candidates.push(candidate);
                    in_view =
                        view.combine(&mut [Term { power: 1, index: 0, factor: 1 }], &[in_view])?;
                }
            }
            Ok(())
        })?;
        debug_assert_eq!(candidates.len() + self.genus, top + 1, "Riemann-Roch");

        // Cancel each candidate's leading coefficient until no earlier function has its degree.
        let mut functions = vec![Candidate::default(); top + 1];
        for Candidate { mut expansion, mut polynomial } in candidates {
            while let Some(&lead) = functions[expansion.len() - 1].expansion.last() {
                let other = &functions[expansion.len() - 1];
                let factor = work.kernels().cancelling(expansion[expansion.len() - 1], lead);
                work.add_multiple(&mut expansion, factor, &other.expansion)?;
                work.add_all(&mut polynomial, 0, factor, &other.polynomial)?;
                expansion = trimmed(expansion);
            }
            let degree = expansion.len() - 1;
            functions[degree] = Candidate { expansion, polynomial: trimmed(polynomial) };
        }
        Ok(ByDegree { scale, functions, coefficient })
    }
}

impl ByDegree {
    /// Takes the lowest function of each class, and z too if `with_z` is set. Each is normalised by
    /// the rule at the top of this file, and evaluated at the points.
    fn into_module(
        mut self,
        calculation: &mut Calculation,
        (base, place): &Address,
        (a, with_z): (usize, bool),
        points: &[&Point],
    ) -> Result<ComputedModule, Halt> {
        let (work, field) = (calculation.work, calculation.work.field());
        let top = self.functions.len() - 1;
        let occurs = |&degree: &usize| !self.functions[degree].expansion.is_empty();
        let lowest = |class| {
            (class..top + 1).step_by(a).find(occurs).expect("every degree from 2g on occurs")
        };
        let apery: Vec<usize> = (0..a).map(lowest).collect();
        let wanted: Vec<usize> = apery.iter().copied().chain(with_z.then_some(a)).collect();

        let e = calculation.fibre(base)?.places[*place].ramification as i64;
        let (mut polynomials, mut leads) = (vec![Vec::new(); wanted.len()], vec![0; wanted.len()]);
        let mut by_lead = Vec::new();
        for degree in 0..wanted.iter().copied().max().unwrap_or(0) + 1 {
            let Candidate { expansion, mut polynomial } =
                core::mem::take(&mut self.functions[degree]);
            let Some(&leading) = expansion.last() else { continue };
            let index = wanted.iter().position(|&wanted| wanted == degree);
            reduce(work, &mut polynomial, &by_lead, index.is_some())?;
            let length = polynomial.len();
            let factor = insert_monic(work, polynomial, &mut by_lead)?;
            if let Some(index) = index {
                // `leading` is the coefficient of t^j·u^l. That of the lowest power of t also has
                // the leading coefficient of u^l as a factor.
                let l = ((top - degree) as i64 - self.coefficient).div_euclid(e);
                let of_u = signed_power(field, calculation.lead_of_u(base, *place), l);
                let unit = field.mul(of_u, self.scale.unit(field, base));
                leads[index] = field.mul(field.mul(factor, leading), unit);
                polynomials[index] = by_lead[length - 1].clone();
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

/// Cancels terms of `polynomial` with the monic polynomials in `by_lead`, which holds each at the
/// index of its leading term and has empty ones between. With `all` it cancels every term that it
/// can. Otherwise it stops at the first term that it cannot cancel.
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

/// Makes a polynomial with a new leading term monic and adds it to `by_lead`. Returns the factor
/// that made it monic.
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
