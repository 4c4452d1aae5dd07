//! The fast decoder's tables for one code.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use agcodes_codes::{
    LinearCode,
    curve::{Action, CurveCode, Module, Relation, Span},
};
use agcodes_gf::kernels::{Buffer, Element, Kernels};

pub struct Plan<E> {
    pub(super) kernels: Kernels<E>,
    pub(super) checks: Span<E>,
    /// The y_i, as products of the generators.
    pub(super) ring: Module<E>,
    /// The classes of y_1, …, y_(a−1), lowest first, each with its two factors.
    pub(super) factors: Vec<Factors>,
    pub(super) generators: Vec<Generator<E>>,
    /// For each class, the first degree that is no check, and the first past the footprint.
    pub(super) ends: Vec<usize>,
    pub(super) tops: Vec<usize>,
    /// The relations that give the syndromes past the footprint; empty if none is reached.
    pub(super) relations: Vec<Relation<E>>,
    /// The syndromes of all degrees below this are known.
    pub(super) known: usize,
    /// No word needs a step of this degree or above.
    pub(super) end: usize,
    /// For each class of degrees, the leading coefficient of each y_i times its column.
    leads: Vec<E>,
    pub(super) formula: Option<Formula<E>>,
    /// One bit for each cell that holds a point.
    pub(super) occupied: Vec<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Factors {
    pub class: usize,
    pub generator: usize,
    pub parent: usize,
}

pub(super) struct Generator<E> {
    /// Its product with each n_j.
    pub products: Vec<Relation<E>>,
    /// The same by drop in degree: the coefficients of the classes 0, 1, …, repeated.
    pub diagonals: Vec<(usize, Vec<E>)>,
}

/// What the error values w(P)/f′(P) need.
pub(super) struct Formula<E> {
    /// The derivatives of the y_i along x.
    pub derivatives: Module<E>,
    /// The basis z_j in which w is written.
    pub dual_basis: Module<E>,
    pub on_full_fibre: Vec<bool>,
}

impl<E: Element> Plan<E> {
    /// `None` for the few improved codes whose checks are no staircase of a graded module.
    pub fn new(code: &CurveCode<E>) -> Option<Self> {
        let checks = code.checks().clone();
        if !checks.graded {
            return None;
        }
        let (module, kernels) = (&checks.module, code.kernels());
        let (grid, a) = (&module.grid, module.rank());
        let generator =
            |action| module.products(action).map(|products| Generator::new(kernels, products));
        let generators = code.generators().iter().map(generator).collect::<Option<Vec<_>>>()?;
        let factors = factors(code.ring_degrees(), code.generators());

        let mut table = Buffer::new(a * grid.cells());
        table[..grid.cells()].copy_from_slice(&grid.cells_of(core::iter::repeat(E::ONE)));
        for &Factors { class, generator, parent } in &factors {
            table.copy_within(
                parent * grid.cells()..(parent + 1) * grid.cells(),
                class * grid.cells(),
            );
            kernels.mul(
                &mut table[class * grid.cells()..][..grid.cells()],
                &code.generators()[generator].cells,
            );
        }
        let ring = Module::new(grid, code.ring_degrees().to_vec(), table);

        let ends: Vec<usize> = checks.ends().collect();
        let tops = module.tops().to_vec();
        let known = ends.iter().copied().min()?;
        let end = Self::last_step(&ring, code.decodable_distance() - 1).max(known);
        let reaches_a_top =
            tops.iter().any(|&top| top < end) || grid.points() <= super::lanes::MAX_LENGTH;
        let mut occupied = vec![0; grid.cells().div_ceil(64)];
        for cell in (0..grid.points()).map(|position| grid.cell(position)) {
            occupied[cell / 64] |= 1 << (cell % 64);
        }
        let mut leads = vec![E::ONE; a * a];
        for (phase, leads) in leads.chunks_mut(a).enumerate() {
            for &Factors { class, generator, parent } in &factors {
                leads[class] = kernels
                    .product(leads[parent], generators[generator].lead((phase + a - class) % a));
            }
        }
        Some(Self {
            leads,
            kernels: kernels.clone(),
            relations: if reaches_a_top { module.vanishing_relations() } else { Vec::new() },
            formula: Formula::new(module, &ring, code.generators(), &generators, &factors),
            checks,
            ring,
            factors,
            generators,
            ends,
            tops,
            known,
            end,
            occupied,
        })
    }

    /// The end of the steps after which all locators are true, given 2·errors + erasures.
    /// The footprint of t points lies below t + 2g, and its locators below t + 2g + a.
    pub(super) fn last_step(ring: &Module<E>, weight: usize) -> usize {
        weight + 4 * ring.genus() + ring.rank() - 1
    }

    pub(super) fn rank(&self) -> usize {
        self.ring.rank()
    }

    /// How much of the syndrome of a degree in class `phase` enters the discrepancy of f_i.
    #[inline]
    pub(super) fn lead(&self, phase: usize, class: usize) -> E {
        self.leads[phase * self.rank() + class]
    }

    /// The class of the column that y_i meets at degree r.
    #[inline]
    pub(super) fn opposite(&self, phase: usize, class: usize) -> usize {
        if phase >= class { phase - class } else { phase + self.rank() - class }
    }
}

impl<E: Element> Generator<E> {
    fn new(kernels: &Kernels<E>, products: Vec<Relation<E>>) -> Self {
        let a = products.len();
        let whole_vectors = (a..).step_by(a).find(|len| len % kernels.width() == 0).unwrap_or(a);
        let mut diagonals = BTreeMap::new();
        for (class, product) in products.iter().enumerate() {
            for &(drop, coefficient) in product {
                let cycle =
                    diagonals.entry(drop).or_insert_with(|| vec![E::ZERO; whole_vectors + a]);
                cycle.iter_mut().skip(class).step_by(a).for_each(|entry| *entry = coefficient);
            }
        }
        for cycle in diagonals.values_mut().filter(|cycle| cycle.iter().all(|&c| c == cycle[0])) {
            cycle.truncate(1);
        }
        Self { products, diagonals: diagonals.into_iter().collect() }
    }

    /// The leading coefficient of the product with n_j.
    fn lead(&self, class: usize) -> E {
        self.products[class].first().filter(|term| term.0 == 0).map_or(E::ZERO, |term| term.1)
    }
}

fn factors<E>(degrees: &[usize], generators: &[Action<E>]) -> Vec<Factors> {
    let a = degrees.len();
    let split = |class: usize| {
        generators.iter().enumerate().find_map(|(generator, action)| {
            let rest = degrees[class].checked_sub(action.degree)?;
            (degrees[rest % a] == rest).then_some(Factors { class, generator, parent: rest % a })
        })
    };
    let mut factors: Vec<_> = (1..a).filter_map(split).collect();
    factors.sort_by_key(|factors| degrees[factors.class]);
    factors
}

impl<E: Element> Formula<E> {
    /// If A(x) is the matrix of a generator on the module, the values n(P) and z(P) are
    /// its right and left eigenvectors, and the generator's derivative is z·A′(x)·n.
    fn new(
        module: &Module<E>,
        ring: &Module<E>,
        actions: &[Action<E>],
        generators: &[Generator<E>],
        factors: &[Factors],
    ) -> Option<Self> {
        let (grid, a) = (&module.grid, module.rank());
        let (kernels, cells) = (&grid.kernels, grid.cells());
        let highest =
            module.degrees.iter().max()? + actions.last().map_or(0, |action| action.degree);
        let is_full = |position| grid.sizes[grid.cell(position) % grid.stride] == a;
        let on_full_fibre: Vec<bool> = (0..grid.points()).map(is_full).collect();
        // From degree n on, interpolation finds a product only up to a vanishing function.
        if highest >= grid.points()
            || 2 * on_full_fibre.iter().filter(|&&full| full).count() < grid.points()
        {
            return None;
        }
        let dual_basis = Module::new(grid, module.degrees.clone(), module.fibre_inverses()?);

        let mut row = Buffer::new(grid.stride);
        let mut derivative = |(action, generator): (&Action<E>, &Generator<E>)| {
            let mut sum = Buffer::new(cells);
            for (j, product) in generator.products.iter().enumerate() {
                let mut polynomials = BTreeMap::<usize, Vec<E>>::new();
                for &(drop, c) in product {
                    let degree = module.degrees[j] + action.degree - drop;
                    let power = (degree - module.degrees[degree % a]) / a;
                    // Terms come highest first.
                    polynomials.entry(degree % a).or_insert_with(|| vec![E::ZERO; power + 1])
                        [power] = c;
                }
                polynomials.retain(|_, polynomial| polynomial.len() > 1);
                let mut image = Buffer::new(cells);
                for (class, polynomial) in &mut polynomials {
                    grid.evaluate(kernels.differentiate(polynomial), &mut row);
                    kernels.mul_add(&mut image, &row, module.values(*class));
                }
                if !polynomials.is_empty() {
                    kernels.mul_add(&mut sum, &image, dual_basis.values(j));
                }
            }
            sum
        };
        let of_generators: Vec<_> = actions.iter().zip(generators).map(&mut derivative).collect();
        let mut table = Buffer::new(a * cells);
        for &Factors { class, generator, parent } in factors {
            table.copy_within(parent * cells..(parent + 1) * cells, class * cells);
            let target = &mut table[class * cells..][..cells];
            kernels.mul(target, &actions[generator].cells);
            kernels.mul_add(target, &of_generators[generator], ring.values(parent));
        }
        Some(Self {
            derivatives: Module::new(grid, ring.degrees.clone(), table),
            dual_basis,
            on_full_fibre,
        })
    }
}
