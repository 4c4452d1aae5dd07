//! Chooses the order s and the list size l for a number of errors, and estimates their cost. This
//! needs only the code's degrees, and no arithmetic in its field.
//!
//! A zero of multiplicity s at each of n points puts n·s·(s + 1)/2 linear *conditions* on Q. So a
//! nonzero Q exists if it has more coefficients than that:
//!
//! ```text
//!   Σ over j ≤ l of  dim L(D·T − j·G)  >  n·s·(s + 1)/2
//! ```
//!
//! Here T is the place at which degrees are measured. The roots of Q then include all codewords
//! within t errors, if s·(n − t) > D. If the module of G has a single generator over the ring, as
//! for a one-point code, the semigroup gives those dimensions exactly. Otherwise we use Riemann's
//! lower bound, the divisor's degree + 1 − g. As s grows, t approaches Johnson's bound n − √(n·m),
//! and the work grows as s⁵.

use alloc::vec::Vec;

use agcodes_codes::{
    AnyCode,
    curve::{
        CurveCode,
        jets::{generating_degrees, terms_for_quotients},
    },
};
use agcodes_curves::internal::CurveComputed;
use agcodes_gf::{Field, kernels::Element};

/// The limit on the number of products for decoding one word, and separately for building the
/// tables. It is about a second's work.
const MOST_PRODUCTS: f64 = (1u64 << 34) as f64;
/// The cost of a product outside the vector kernels, in units of a product of bytes inside them.
const SCALAR: f64 = 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    /// The order s: the multiplicity of the zero that Q must have at each received symbol.
    pub order: usize,
    /// The list size l: the degree of Q in z.
    pub list_size: usize,
    /// The bound D on the weighted degree of Q, in which z has the weight m.
    pub degree: usize,
}

impl Parameters {
    /// Whether tables built for these parameters can be used for `others` too. The order and the
    /// list size must be equal. The degree of `self` may be higher than that of `others`, because
    /// raising D does not change the lowest Q.
    pub fn serve_as(self, others: Self) -> bool {
        Self { degree: others.degree, ..self } == others && self.degree >= others.degree
    }
}

/// Why a code has no list decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unlisted {
    /// The code is not on a curve.
    NoCurve,
    /// The code has dimension 0, once it is shortened.
    NoMessage,
    /// The codewords are not the values of functions of known degrees, or the code is an extended
    /// code whose last symbol is unconstrained.
    Ungraded,
    /// The code has too few points for the values to determine the curve's relations. It would need
    /// more than this number.
    TooFewPoints(usize),
}

/// The properties of a code on which the choice of parameters depends.
#[derive(Clone)]
pub struct Shape {
    /// The number of points that are not shortened.
    points: usize,
    /// The number of shortened points.
    shortened: usize,
    /// The highest degree m of a codeword's function, after shortening.
    top: usize,
    genus: usize,
    ring_apery: Vec<usize>,
    /// The number of the ring's generators other than x.
    ring_generators: usize,
    /// An upper bound on the number of functions that generate the code's module over the ring.
    module_generators: usize,
    /// An estimate of the number of terms in the product of a ring generator with a basis function.
    relation_terms: usize,
    /// The cost of one product in the field's kernels, as [`weight`] gives it.
    weight: f64,
}

impl Shape {
    /// The shape of `code` when its symbols at the positions `shortened` are fixed at 0.
    pub fn new<E: Element>(code: &AnyCode<E>, shortened: &[usize]) -> Result<Self, Unlisted> {
        Self::within(Self::searched(code, shortened).ok_or(Unlisted::NoCurve)?, code, shortened)
    }

    /// The code on a curve whose functions the decoder searches, or `None` if there is no curve. It
    /// is normally the voting code, which for a subfield subcode is its smallest supercode. But the
    /// supercode that the name specifies is used if list decoding corrects more errors in it.
    pub fn searched<'a, E: Element>(
        code: &'a AnyCode<E>,
        shortened: &[usize],
    ) -> Option<&'a CurveCode<E>> {
        let [voting, named] = [code, code.as_named()].map(|code| code.voting_code().on_curve());
        let (voting, named) = (voting?, named?);
        let reach = |searched| {
            let shape = Self::within(searched, code, shortened).ok()?;
            shape.largest_radius(shape.points)
        };
        let prefers_named = !core::ptr::eq(voting, named) && reach(named) > reach(voting);
        Some(if prefers_named { named } else { voting })
    }

    /// The shape of `code` when it is searched within the code `voting`.
    fn within<E: Element>(
        voting: &CurveCode<E>,
        code: &AnyCode<E>,
        shortened: &[usize],
    ) -> Result<Self, Unlisted> {
        let generator = voting.generator();
        let (module, ring_apery) = (&generator.module, voting.ring_apery());
        let highest = generator.rows().last().filter(|_| code.dimension() > shortened.len());
        let (top, _) = highest.ok_or(Unlisted::NoMessage)?;
        if !generator.graded || code.source().is_some() && code.decodable_distance() == 1 {
            return Err(Unlisted::Ungraded);
        }
        let ys: Vec<usize> = module.grid.generators.iter().map(|y| y.degree).collect();
        let highest = |degrees: &[usize]| degrees.iter().copied().max().unwrap_or(0);
        let highest_product = highest(&ys) + highest(&module.apery).max(highest(ring_apery));
        if highest_product >= module.grid.points() {
            return Err(Unlisted::TooFewPoints(highest_product));
        }
        Ok(Self {
            points: module.grid.points() - shortened.len(),
            shortened: shortened.len(),
            top: top - shortened.len(),
            genus: module.genus(),
            ring_apery: ring_apery.to_vec(),
            ring_generators: ys.len(),
            module_generators: match shortened {
                [] => generating_degrees(&module.apery, &ys).len(),
                _ => ring_apery.len(),
            },
            relation_terms: match voting.curve().is_computed() || voting.divisor().is_some() {
                true => module.genus() + ring_apery.len(),
                false => 4,
            },
            weight: weight(module.grid.kernels.field()),
        })
    }

    /// The number of points whose received symbols the interpolation uses: those that are neither
    /// shortened nor among `erasures`. An extended code's last symbol is never counted.
    pub fn known_points(&self, erasures: &[usize]) -> usize {
        let on_the_grid = erasures.iter().filter(|&&at| at < self.points + self.shortened);
        self.points - on_the_grid.count()
    }

    /// The cheapest parameters that find every codeword within `errors` errors, where `known` is
    /// the number of points that are neither erased nor shortened. Returns `None` if there are none
    /// within the limit on work.
    pub fn parameters(&self, known: usize, errors: usize) -> Option<Parameters> {
        let agreements = known.checked_sub(errors)? as u64;
        // No order reaches Johnson's bound.
        if agreements.pow(2) <= known as u64 * self.top as u64 || agreements == 0 {
            return None;
        }
        let mut best = None;
        let mut least_work = MOST_PRODUCTS;
        for order in 1.. {
            let is_cheaper = |&size: &usize| self.work(known, order, size) <= least_work;
            if !is_cheaper(&1) {
                break;
            }
            let highest = order as u64 * agreements - 1;
            let mut coefficients = self.dimension(0, highest);
            let has_room = |&power: &usize| power as u64 * self.top as u64 <= highest;
            let list_size = (1..).take_while(has_room).take_while(is_cheaper).find(|&power| {
                coefficients += self.dimension(power, highest);
                coefficients > conditions(known, order)
            });
            if let Some(list_size) = list_size {
                let degree = self.least_degree(known, order, list_size) as usize;
                let parameters = Parameters { order, list_size, degree };
                if self.work_for_tables(parameters) <= MOST_PRODUCTS {
                    least_work = self.work(known, order, list_size);
                    best = Some(parameters);
                }
            }
        }
        best
    }

    /// The most errors among `known` points for which there are [`parameters`](Self::parameters).
    pub fn largest_radius(&self, known: usize) -> Option<usize> {
        let is_too_many = |errors: u64| self.parameters(known, errors as usize).is_none();
        (least_with(known as u64, is_too_many) as usize).checked_sub(1)
    }

    /// The most errors among `known` points that this order s and list size l are sure to correct,
    /// regardless of their cost. Returns `None` if they guarantee nothing, even for a word without
    /// errors.
    pub fn radius(&self, known: usize, order: usize, list_size: usize) -> Option<usize> {
        let agreements = self.least_degree(known, order, list_size) / order as u64 + 1;
        (known as u64).checked_sub(agreements).map(|errors| errors as usize)
    }

    /// The least weighted degree D at which the interpolation polynomial Q is sure to have more
    /// coefficients than conditions, so that a nonzero Q exists.
    fn least_degree(&self, known: usize, order: usize, list_size: usize) -> u64 {
        let conditions = conditions(known, order);
        least_with(conditions + self.genus as u64, |degree| {
            (0..=list_size).map(|power| self.dimension(power, degree)).sum::<u64>() > conditions
        })
    }

    /// A lower bound on the number of unknowns in Q_j, the coefficient of z^j in the interpolation
    /// polynomial, for j = `power` and the weighted degree D = `degree`.
    fn dimension(&self, power: usize, degree: u64) -> u64 {
        let end = (degree + 1).saturating_sub(power as u64 * self.top as u64);
        // A module with one generator is isomorphic to the ring, so the ring's semigroup gives its
        // exact dimensions. For any other module only Riemann's bound is used.
        if power > 0 && self.module_generators > 1 {
            return end.saturating_sub(self.genus as u64);
        }
        let a = self.ring_apery.len() as u64;
        self.ring_apery.iter().map(|&least| end.saturating_sub(least as u64).div_ceil(a)).sum()
    }

    /// Estimates the products for decoding one word. Each condition updates each row, and a row's
    /// values and coefficients together average twice the number of conditions.
    fn work(&self, known: usize, order: usize, list_size: usize) -> f64 {
        let conditions = conditions(known, order) as f64;
        let rows = (self.ring_apery.len() * (list_size + 1)) as f64;
        conditions * rows * (2.0 * conditions * self.weight + 4.0 * SCALAR)
    }

    /// Estimates the products in `Tables::new`, from the leading term of each of its steps.
    fn work_for_tables(&self, Parameters { order, list_size, degree }: Parameters) -> f64 {
        let block = terms_for_quotients(self.genus, self.ring_apery.len());
        let [a, ys, generators, s, l, block, long, n, shortened, m] = [
            self.ring_apery.len(),
            self.ring_generators,
            self.module_generators,
            order,
            list_size,
            block,
            block.max(degree + 1),
            self.points,
            self.shortened,
            self.top + 1,
        ]
        .map(|size| size as f64);
        let (jets, factor_x) = (n * s + long, 2.0 * SCALAR * n * s);
        let (unknowns, relations) = (1.0 + ys + 2.0 * a, 2.0 * a * ys);
        let residuals = SCALAR * (relations * self.relation_terms as f64 + 2.0 * block);
        let solution = unknowns * ((relations + unknowns) * self.weight + 4.0 * SCALAR);
        let eliminations = if order > 1 { n * unknowns * solution / 2.0 } else { 0.0 };
        let expansions = jets * (2.0 * residuals + solution)
            + eliminations
            + relations * long * long * self.weight;
        let rows = generators * block / 2.0;
        let quotients = l * (rows * factor_x + a * long * long * self.weight)
            + l * rows * (rows - block / 2.0) * (generators * block + jets) * self.weight;
        let shortening = shortened * (a * (shortened + jets) * self.weight + factor_x);
        let from_series = m * (m * (m + n) * self.weight / 2.0 + factor_x);
        expansions + quotients + shortening + from_series
    }
}

/// The cost of a product in this field's kernels, in units of a product of bytes in characteristic
/// 2.
fn weight(field: &Field) -> f64 {
    match (field.characteristic(), field.order(), field.degree()) {
        (2, ..=256, _) => 1.0,
        (2, ..) => 4.0,
        (_, ..=128, 1) | (_, ..=25, _) => 2.0,
        (_, ..=128, 2) => 6.0,
        (_, ..=128, _) | (_, _, 1) => 16.0,
        _ => 64.0,
    }
}

fn conditions(points: usize, order: usize) -> u64 {
    points as u64 * (order as u64 * (order as u64 + 1) / 2)
}

/// Finds by bisection the least number that satisfies `has_it`. `most` must satisfy it, and so must
/// every number above any number that does.
fn least_with(most: u64, has_it: impl Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if has_it(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low
}
