//! The products of the ring's generators with a module's basis, found by multiplying their values
//! and interpolating.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, is_zero},
    sorting,
};

use super::{Grid, Module};

/// A linear combination of the functions x^k·n_j. Each term is (degree offset, coefficient), where
/// the offset says how far the term's degree lies below a reference degree that the context gives.
pub type Relation<E> = Vec<(usize, E)>;

/// A generator of the ring L(∞Q) other than x.
pub struct RingGenerator<E> {
    pub degree: usize,
    pub cells: Buffer<E>,
}

impl<E: Element> Module<E> {
    /// The product of `generator` with each n_j, written in the x^k·n_i modulo the functions that
    /// vanish at all points. The offsets count down from the sum of the two factors' degrees.
    /// Returns `None` if a product's values do not fit that degree, as `expand` judges it.
    pub fn products(&self, generator: &RingGenerator<E>) -> Option<Vec<Relation<E>>> {
        let product_with = |class: usize| {
            let mut cells = self.values(class).to_vec();
            self.grid.kernels.mul(&mut cells, &generator.cells);
            self.expand(&cells, self.apery[class] + generator.degree)
        };
        (0..self.multiplicity()).map(product_with).collect()
    }

    /// For each generator of the ring other than x, its [`products`](Self::products) with the n_j.
    /// They are found on only some of the fibres if that saves time. Returns `None` if a product
    /// does not fit its degree.
    pub fn all_products(&self) -> Option<Vec<Vec<Relation<E>>>> {
        let fewer = self.on_fewer_fibres();
        let module = fewer.as_ref().unwrap_or(self);
        module.grid.generators.iter().map(|generator| module.products(generator)).collect()
    }

    /// Restricts the module to just enough full fibres to determine the product of every n_j with
    /// every generator of the ring. A function has no more zeros than its degree, so the points
    /// need only outnumber the highest degree of a product. Returns `None` if there are not enough
    /// full fibres, or if the ring has fewer than four generators other than x, as the restriction
    /// then saves no time.
    pub fn on_fewer_fibres(&self) -> Option<Self> {
        const FEWEST_GENERATORS: usize = 4;
        let (grid, a) = (&*self.grid, self.multiplicity());
        let highest = self.apery.iter().max()? + grid.generators.last()?.degree;
        let full = (0..grid.xs.len()).filter(|&fibre| grid.sizes[fibre] == a);
        let fibres: Vec<usize> = full.take(highest / a + 1).collect();
        if grid.generators.len() < FEWEST_GENERATORS || fibres.len() * a <= highest {
            return None;
        }
        let cells =
            || fibres.iter().flat_map(|fibre| (0..a).map(move |sheet| sheet * grid.stride + fibre));
        let xs: Vec<E> = cells().map(|cell| grid.xs[cell % grid.stride]).collect();
        let mut smaller = Grid::new(&grid.kernels, &xs);
        let generators = grid.generators.iter().map(|generator| RingGenerator {
            degree: generator.degree,
            cells: smaller.cells_of(cells().map(|cell| generator.cells[cell])),
        });
        smaller.generators = generators.collect();
        let values = |class: usize| cells().map(move |cell| self.values(class)[cell]);
        Some(Self::from_values(&Arc::new(smaller), self.apery.clone(), values))
    }

    /// Writes the function whose values on the grid are `cells` as a combination of the x^k·n_j,
    /// modulo the functions that vanish at all points. The offsets count down from `degree`.
    /// Returns `None` unless `degree` is one of the module's, and is the least degree of a function
    /// with these values. If `degree` is past the footprint, that least degree may also be lower.
    pub fn expand(&self, cells: &[E], degree: usize) -> Option<Relation<E>> {
        let grid = &self.grid;
        let a = self.multiplicity();
        if degree == self.apery[degree % a] && cells == self.values(degree % a) {
            return Some(vec![(0, E::ONE)]);
        }
        let mut word = vec![E::ZERO; grid.points()];
        grid.collect(cells, &mut word);
        grid.kernels.export(&mut word);
        let coefficients = self.vanishing().interpolate(&word);
        let (lower, higher) = coefficients.split_at(coefficients.len().min(degree + 1));
        if !is_zero(higher) {
            return None;
        }
        let terms = lower.iter().enumerate().rev().filter(|&(_, &c)| c != E::ZERO);
        let relation: Relation<E> = terms.map(|(own, &c)| (degree - own, c)).collect();
        let leads = relation.first().is_some_and(|&(offset, _)| offset == 0);
        (self.has(degree) && (leads || degree >= self.vanishing_degrees()[degree % a]))
            .then_some(relation)
    }

    /// For each class, the monic function of degree `vanishing_degrees()[class]` that vanishes at
    /// every point. The offsets are relative to that degree.
    pub fn vanishing_relations(&self) -> Vec<Relation<E>> {
        let vanishing = self.vanishing();
        let a = self.multiplicity();
        let expand = |(eta, top): (&Vec<E>, &usize)| {
            let leading_first: Vec<E> = eta.iter().rev().copied().collect();
            let mut product = vec![E::ZERO; top + 1];
            for term in vanishing.full_terms(|offset| offset * a) {
                let target = &mut product[term.offset as usize..][..eta.len()];
                self.grid.kernels.axpy(target, term.coefficient, &leading_first);
            }
            product.into_iter().enumerate().filter(|&(_, c)| c != E::ZERO).collect()
        };
        vanishing.partial.functions().iter().zip(&vanishing.vanishing_degrees).map(expand).collect()
    }

    /// The dual module, in a basis whose functions are monomials in the ring's generators times as
    /// few other functions as possible. For an isometry-dual chain, this basis is the ring's own
    /// basis times the isometry vector.
    pub(crate) fn dual(&self) -> Arc<Self> {
        let raw = self.vanishing().dual.clone();
        let apery = raw.apery.clone();
        Arc::new(match raw.awaits_table() {
            true => Self::deferred(&self.grid, apery, move || Some(Self::monomial_table(&raw))),
            false => Self::new(&self.grid, apery, Self::monomial_table(&raw)),
        })
    }

    /// Converts the table of `raw` to the basis that [`dual`](Self::dual) describes.
    fn monomial_table(raw: &Self) -> Buffer<E> {
        let grid = &raw.grid;
        let a = raw.multiplicity();
        let kernels = &grid.kernels;
        let cells = grid.cells();
        let mut classes: Vec<usize> = (0..a).collect();
        sorting::sort_indices(&mut classes, &raw.apery);
        let mut table = raw.table().clone();
        // Going up by degree, each basis function is replaced by a generator times an earlier one
        // wherever the degrees allow. Any other function is scaled so that its first nonzero value
        // is 1, which makes the basis independent of how it was computed.
        for class in classes {
            let factor_class = |generator: &RingGenerator<E>| {
                let rest = raw.apery[class].checked_sub(generator.degree)?;
                (raw.apery[rest % a] == rest).then_some(rest % a)
            };
            if let Some((generator, from)) =
                grid.generators.iter().find_map(|g| Some((g, factor_class(g)?)))
            {
                table.copy_within(from * cells..(from + 1) * cells, class * cells);
                kernels.mul(&mut table[class * cells..][..cells], &generator.cells);
            } else {
                let values = &mut table[class * cells..][..cells];
                let first =
                    (0..grid.points()).map(|p| values[grid.cell(p)]).find(|&v| v != E::ZERO);
                kernels.scale(values, kernels.quotient(E::ONE, first.unwrap_or(E::ONE)));
            }
        }
        table
    }
}
