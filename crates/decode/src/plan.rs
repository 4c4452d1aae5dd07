//! The fast decoder's tables for one code.
//!
//! The ring L(∞Q) has an `F[x]`-basis y_0 = 1, …, y_(a−1), and the checks are the x^k·n_j of a
//! graded module. The degree of y_i is i modulo a, which is its *class*, and likewise for n_j.
//!
//! There is one syndrome for each degree of that module. The degrees of class j form four runs:
//!
//! ```text
//!   degree  0 ─────── apery[j] ─────────── ends[j] ──────────── vanishing_degrees[j] ──────→
//!              gaps       the code's checks,     found by votes        functions that are 0 at all
//!                         known from the word                          points give them for free
//! ```
//!
//! `known` is the least of the `ends`, and voting stops at `end`.
//!
//! Step r of the voting decoder handles the syndrome of degree r. A function of degree d is then
//! tested against the column of degree r − d. The *step class* is r modulo a.
//!
//! A product or a relation is stored as a list of terms. Each has a coefficient and a *degree
//! offset*, which says how far the term's degree lies below that of the whole function.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_codes::{
    Chain, LinearCode,
    curve::{CurveCode, Grid, Module, Relation, RingGenerator, Span},
};
use agcodes_gf::{
    kernels::{Buffer, Element, Kernels, is_zero},
    sorting,
};

use crate::{values::formula::Formula, voting::lanes};

/// The tables that depend on the code alone. All words and all threads share them.
pub(crate) struct Plan<E> {
    pub(crate) kernels: Kernels<E>,
    pub(crate) checks: Arc<Span<E>>,
    /// The ring's basis y_i, each built as the product of generators that `factors` gives.
    pub(crate) ring: Module<E>,
    /// The factorizations of y_1, …, y_(a−1), by rising degree of the y_i.
    pub(crate) factors: Vec<Factors>,
    /// For each class i, the number of the ring's basis functions that have a lower degree than
    /// y_i.
    pub(crate) order_of_class: Vec<usize>,
    /// How each generator of the ring other than x multiplies the checks' module.
    pub(crate) multiplications: Vec<Multiplication<E>>,
    /// For each class, the lowest degree of a function x^k·n_j that is not one of the code's
    /// checks. The word gives the class's syndromes below that degree.
    pub(crate) ends: Vec<usize>,
    /// For each class, the least degree of a function that is 0 at all points.
    pub(crate) vanishing_degrees: Vec<usize>,
    /// The highest degree among the basis functions n_j of the checks' module.
    pub(crate) highest_column: usize,
    /// For each class, the function of its vanishing degree. Its syndrome is 0, and that gives the
    /// syndromes past the footprint. The list is empty if no decoder gets as far as those.
    pub(crate) relations: Vec<Relation<E>>,
    /// The degree of the first syndrome that the word does not give. It is the least of the `ends`.
    pub(crate) known: usize,
    /// The voting decoder needs no step of this degree or above, for any word. The lane decoder has
    /// an end of its own.
    pub(crate) end: usize,
    /// The most errors that the code corrects in a word without erasures.
    pub(crate) radius: usize,
    /// The most that 2 × errors + erasures may be in a word that the code corrects. It is one less
    /// than the distance that the decoders attain, before any puncturing.
    pub(crate) most_erasures: usize,
    /// The symmetric part of the syndrome matrix, or `None` if the code has no usable one.
    pub(crate) symmetry: Option<Symmetry<E>>,
    /// An a × a table of leading coefficients, with a row for each step class s, which is a step's
    /// degree modulo a. Entry i of that row belongs to the product y_i·n_j with j = s − i modulo a.
    /// On most curves all are 1.
    leads: Vec<E>,
    /// The tables of the formula for the error values, or `None` if the code does not use it.
    pub(crate) formula: Option<Formula<E>>,
}

/// A factorization of one basis function: y_`class` is y_`parent` times the ring's generator with
/// the index `generator`.
#[derive(Clone, Copy)]
pub(crate) struct Factors {
    pub class: usize,
    pub generator: usize,
    pub parent: usize,
}

/// How one function multiplies the checks' module.
pub(crate) struct Multiplication<E> {
    /// The function's product with each n_j, as a list of terms (degree offset, coefficient). The
    /// offset says how far a term's degree lies below that of the product.
    pub products: Vec<Relation<E>>,
    /// The terms of `products` grouped by degree offset, so that a whole syndrome sequence is
    /// multiplied in one pass for each offset. An entry holds the offset and its coefficients in
    /// the classes 0, 1, …, a − 1. These are repeated to fill whole vectors, and once more so that
    /// a pass can begin at any class. If they are all equal, only one is stored.
    pub diagonals: Vec<(usize, Vec<E>)>,
}

/// The symmetric part of the syndrome matrix: the columns ν·φ, for the lowest check ν and the
/// ring's functions φ. They are all the columns of a one-point code on a Castle curve.
pub(crate) struct Symmetry<E> {
    /// The degree of ν. It also equals the number of columns outside the symmetric part.
    pub lowest: usize,
    /// The product of ν with each y_j, or `None` if every ν·y_j is simply n_j.
    pub multiples: Option<Multiplication<E>>,
    /// The degrees of the columns outside the symmetric part, ascending.
    pub extra_columns: Vec<usize>,
}

impl<E: Element> Plan<E> {
    /// Builds the tables. Returns `None` for the few improved codes whose checks are not a
    /// staircase of a graded module.
    pub fn new(code: &CurveCode<E>) -> Option<Self> {
        let checks = code.checks().clone();
        if !checks.graded {
            return None;
        }
        let module = &checks.module;
        let kernels = code.kernels();
        let grid = &module.grid;
        let a = module.multiplicity();
        let multiplication = |products| Multiplication::new(kernels, products);
        let multiplications: Vec<_> =
            module.all_products()?.into_iter().map(multiplication).collect();
        let factors = factors(code.ring_apery(), &grid.generators);

        let ring = ring_of_products(grid, code.ring_apery(), &factors);
        let mut order_of_class = vec![0; a];
        for (order, factors) in (1..).zip(&factors) {
            order_of_class[factors.class] = order;
        }

        let ends: Vec<usize> = checks.ends().collect();
        let vanishing_degrees = module.vanishing_degrees().to_vec();
        let known = ends.iter().copied().min()?;
        let most_erasures = code.decodable_distance() - 1;
        let end = last_step(&ring, most_erasures).max(known);
        // The lane decoder does not stop at `end`, so a code that is short enough for it always
        // needs the relations.
        let reaches_a_vanishing_degree = vanishing_degrees.iter().any(|&degree| degree < end)
            || grid.points() <= lanes::MAX_LENGTH;
        Some(Self {
            leads: leads(kernels, &factors, &multiplications),
            kernels: kernels.clone(),
            relations: if reaches_a_vanishing_degree {
                module.vanishing_relations()
            } else {
                Vec::new()
            },
            formula: Formula::new(module, &multiplications),
            symmetry: Symmetry::new(module, &ring),
            highest_column: module.apery.iter().copied().max()?,
            radius: most_erasures / 2,
            most_erasures,
            order_of_class,
            checks,
            ring,
            factors,
            multiplications,
            ends,
            vanishing_degrees,
            known,
            end,
        })
    }

    /// The degree at which voting can stop, if 2 × errors + erasures is at most `budget`. After the
    /// steps below that degree, every locator vanishes at all errors.
    pub(crate) fn last_step(&self, budget: usize) -> usize {
        last_step(&self.ring, budget)
    }

    /// The largest degree offset in any product that is used to tabulate the syndrome sequences.
    pub(crate) fn largest_degree_offset(&self) -> usize {
        let multiples = self.symmetry.as_ref().and_then(|symmetry| symmetry.multiples.as_ref());
        let last_diagonals = self
            .multiplications
            .iter()
            .chain(multiples)
            .filter_map(|multiplication| multiplication.diagonals.last());
        last_diagonals.map(|&(offset, _)| offset).max().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn multiplicity(&self) -> usize {
        self.ring.multiplicity()
    }

    /// All classes, by rising degree of their y_i.
    pub(crate) fn classes(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        [0].into_iter().chain(self.factors.iter().map(|factors| factors.class))
    }

    /// The coefficient with which the syndrome of degree r enters the discrepancy of the monic
    /// locator of `class` at step r. `step_class` is r modulo a.
    #[inline]
    pub(crate) fn lead(&self, step_class: usize, class: usize) -> E {
        self.leads[step_class * self.multiplicity() + class]
    }

    /// Multiplies `syndrome` by [`lead`](Self::lead). That is nearly always 1, and the product is
    /// then skipped.
    #[inline]
    pub(crate) fn times_lead(&self, step_class: usize, class: usize, syndrome: E) -> E {
        match self.lead(step_class, class) {
            lead if lead == E::ONE => syndrome,
            lead => self.kernels.product(lead, syndrome),
        }
    }

    /// The class of the column against which a locator of `class` is tested at a step in
    /// `step_class`. It is `step_class` − `class` modulo a.
    #[inline]
    pub(crate) fn column_class(&self, step_class: usize, class: usize) -> usize {
        if step_class >= class {
            step_class - class
        } else {
            step_class + self.multiplicity() - class
        }
    }
}

impl<E: Element> Multiplication<E> {
    fn new(kernels: &Kernels<E>, products: Vec<Relation<E>>) -> Self {
        let a = products.len();
        // Find the shortest multiple of a that fills whole vectors. From 512 on any multiple will
        // do, as one partial vector then costs little.
        let is_whole = |len: &usize| len.is_multiple_of(kernels.width()) || *len >= 512;
        let whole_vectors = (a..).step_by(a).find(is_whole).unwrap_or(a);
        let largest = products.iter().filter_map(|product| product.last()).map(|term| term.0).max();
        let mut by_offset = vec![E::ZERO; a * largest.map_or(0, |offset| offset + 1)];
        for (class, product) in products.iter().enumerate() {
            product
                .iter()
                .for_each(|&(offset, coefficient)| by_offset[offset * a + class] = coefficient);
        }
        let diagonal = |(offset, once): (usize, &[E])| match once.iter().all(|&c| c == once[0]) {
            true => (offset, vec![once[0]]),
            false => (offset, once.repeat(whole_vectors / a + 1)),
        };
        let diagonals =
            by_offset.chunks(a).enumerate().filter(|(_, once)| !is_zero(once)).map(diagonal);
        Self { products, diagonals: diagonals.collect() }
    }

    /// The leading coefficient of the function's product with the n_j of `class`.
    fn lead(&self, class: usize) -> E {
        self.products[class].first().filter(|term| term.0 == 0).map_or(E::ZERO, |term| term.1)
    }
}

/// Builds the ring with each y_i as exactly the product that `factors` names. The curve's own
/// monomial of that degree may be a different function, and the recursion for the syndrome
/// sequences relies on these products.
fn ring_of_products<E: Element>(
    grid: &Arc<Grid<E>>,
    apery: &[usize],
    factors: &[Factors],
) -> Module<E> {
    let cells = grid.cells();
    let mut table = Buffer::new(apery.len() * cells);
    table[..cells].copy_from_slice(&grid.cells_of(core::iter::repeat(E::ONE)));
    for &Factors { class, generator, parent } in factors {
        table.copy_within(parent * cells..(parent + 1) * cells, class * cells);
        grid.kernels.mul(&mut table[class * cells..][..cells], &grid.generators[generator].cells);
    }
    Module::new(grid, apery.to_vec(), table)
}

/// Builds the table `Plan::leads`. If y_i = y·y_p for a generator y, then y_i·n_j = y_p·(y·n_j). So
/// its leading coefficient is that of y·n_j times the entry of y_p in the same row of the table.
fn leads<E: Element>(
    kernels: &Kernels<E>,
    factors: &[Factors],
    multiplications: &[Multiplication<E>],
) -> Vec<E> {
    let a = factors.len() + 1;
    let mut leads = vec![E::ONE; a * a];
    for (step_class, leads) in leads.chunks_mut(a).enumerate() {
        for &Factors { class, generator, parent } in factors {
            let column_class = (step_class + a - class) % a;
            leads[class] =
                kernels.product(leads[parent], multiplications[generator].lead(column_class));
        }
    }
    leads
}

/// Factors each y_i other than 1, given their `degrees`. This is possible because every nonzero
/// element of the Apéry set is a generator's degree plus a lower element of the set.
fn factors<E>(degrees: &[usize], generators: &[RingGenerator<E>]) -> Vec<Factors> {
    let a = degrees.len();
    let split = |class: usize| {
        generators.iter().enumerate().find_map(|(generator, function)| {
            let rest = degrees[class].checked_sub(function.degree)?;
            (degrees[rest % a] == rest).then_some(Factors { class, generator, parent: rest % a })
        })
    };
    let mut factors: Vec<_> = (1..a).filter_map(split).collect();
    debug_assert_eq!(factors.len(), a - 1, "the generators generate the semigroup");
    sorting::sort_by_key(&mut factors, |factors| degrees[factors.class] as u64);
    factors
}

/// The degree at which voting can stop, if 2 × errors + erasures is at most `budget`. After the
/// steps below that degree, every locator vanishes at all errors.
///
/// The columns of degree below t + 2g take any values at t points, so a locator whose row is 0 in
/// all of them vanishes at all t errors. The locators have degrees below t + 2g + a, plus the
/// number of erasures. The steps end at the sum of these two bounds.
fn last_step<E: Element>(ring: &Module<E>, budget: usize) -> usize {
    budget + 4 * ring.genus() + ring.multiplicity() - 1
}

impl<E: Element> Symmetry<E> {
    /// With more extra columns than this, too much of the matrix lies outside its symmetric part
    /// for the symmetric elimination to be useful.
    const MOST_EXTRA_COLUMNS: usize = 64;

    fn new(module: &Module<E>, ring: &Module<E>) -> Option<Self> {
        let kernels = &ring.grid.kernels;
        let a = ring.multiplicity();
        let lowest = *module.apery.iter().min()?;
        if lowest > Self::MOST_EXTRA_COLUMNS {
            return None;
        }
        let factor = module.values(lowest % a);
        let product = |class: usize| {
            let mut cells = ring.values(class).to_vec();
            kernels.mul(&mut cells, factor);
            module.expand(&cells, lowest + ring.apery[class])
        };
        let products: Vec<Relation<E>> = (0..a).map(product).collect::<Option<_>>()?;
        let is_plain = lowest == 0 && products.iter().all(|product| *product == [(0, E::ONE)]);
        let is_extra = |&degree: &usize| module.has(degree) && !ring.has(degree - lowest);
        Some(Self {
            lowest,
            multiples: (!is_plain).then(|| Multiplication::new(kernels, products)),
            extra_columns: (lowest..module.apery.iter().max()? + lowest + 2 * ring.genus())
                .filter(is_extra)
                .collect(),
        })
    }
}
