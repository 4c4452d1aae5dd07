//! The power series of a module's basis at one point, from its table of products.
//!
//! The product of each generator y of the ring with each n_j is given by a known relation:
//!
//! ```text
//!   y·n_j = Σ c·x^k·n_i
//! ```
//!
//! The *unknowns* are the series of x, of the generators y and of the n_j. Their constant terms are
//! their values at the point. Once all terms below t^k are known, the coefficients of t^k in the
//! relations are linear in the unknowns' terms at t^k. The matrix of this system is the same for
//! every k: it is the Jacobian at the point. So the terms are found one power after another, as in
//! Hensel's lemma.
//!
//! The curve is smooth, so x or one of the y gives a local parameter, and its series can be set to
//! its value plus t. x does so unless the point is ramified. The only other freedom is a factor
//! common to all functions of a module, which does not matter. Two modules are expanded together so
//! that they use the same parameter.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    kernels::{Element, Kernels},
    linear::Solver,
};

use crate::curve::{Grid, Module, Relation};

pub(super) struct Expander<'a, E> {
    grid: &'a Grid<E>,
    modules: [&'a Module<E>; 2],
    /// For each module and each generator, its product with each n_j.
    products: [Vec<Vec<Relation<E>>>; 2],
}

/// The series of all unknowns at one point. The unknowns are in the order x, the generators y, and
/// then each module's n_j.
pub(super) struct Expansion<'a, E> {
    of: &'a Expander<'a, E>,
    terms: usize,
    /// The series of x and of the generators y, stored with the last term first. In this order, a
    /// term of the product with another series is a dot product.
    variables: Vec<Vec<E>>,
    /// The number of terms in the series of x that may be nonzero. It is 2 if x − x₀ is the local
    /// parameter, and otherwise `terms`.
    x_terms: usize,
    /// For each module, the series of its functions x^k·n_j, indexed by degree, up to the highest
    /// degree that occurs in a relation.
    functions: [Vec<Vec<E>>; 2],
}

impl<'a, E: Element> Expander<'a, E> {
    pub fn new(modules: [&'a Module<E>; 2]) -> Option<Self> {
        let products = [modules[0].all_products()?, modules[1].all_products()?];
        Some(Self { grid: &modules[0].grid, modules, products })
    }

    /// Finds the power series of x, of the ring's other generators and of both modules' bases at
    /// the point at `position`, to `terms` terms. Returns `None` if no series satisfy the tables of
    /// products.
    pub fn at(&self, position: usize, terms: usize) -> Option<Expansion<'_, E>> {
        let (kernels, cell) = (&self.grid.kernels, self.grid.cell(position));
        let mut values = vec![self.grid.x(position)];
        values.extend(self.grid.generators.iter().map(|generator| generator.cells[cell]));
        for module in self.modules {
            values.extend((0..module.multiplicity()).map(|class| module.values(class)[cell]));
        }
        let mut expansion = Expansion::new(self, terms);
        expansion.set_term(0, &values);
        if terms == 1 {
            return Some(expansion);
        }

        let jacobian = expansion.jacobian(&values);
        let mut solver = Solver::default();
        // Solves for the unknowns' terms that cancel the given residuals, with the parameter's term
        // fixed at 0.
        let cancelling = |solver: &mut Solver<E>, residuals: &[E]| {
            let solution = solver.solve_again(kernels, residuals)?;
            Some(solution.iter().map(|&term| kernels.negative(term)).collect::<Vec<_>>())
        };
        // A variable can be the parameter if the linearized relations have a solution in which its
        // term at t is 1, that is, if its column of the Jacobian depends on the others.
        let (parameter, mut tangent) = (0..expansion.variables.len()).find_map(|parameter| {
            solver.take_vectors(kernels, jacobian[0].len(), values.len(), |unknown, column| {
                if unknown != parameter {
                    column.copy_from_slice(&jacobian[unknown]);
                }
            });
            Some((parameter, cancelling(&mut solver, &jacobian[parameter])?))
        })?;
        tangent[parameter] = E::ONE;
        expansion.x_terms = if parameter == 0 { 2 } else { terms };
        expansion.set_term(1, &tangent);
        let zeros = vec![E::ZERO; values.len()];
        for power in 2..terms {
            let residuals = expansion.set_term(power, &zeros);
            expansion.set_term(power, &cancelling(&mut solver, &residuals)?);
        }
        Some(expansion)
    }
}

impl<'a, E: Element> Expansion<'a, E> {
    fn new(of: &'a Expander<'a, E>, terms: usize) -> Self {
        let generators = &of.grid.generators;
        let highest_generator = generators.iter().map(|y| y.degree).max().unwrap_or(0);
        let all_series = |module: &Module<E>| {
            let highest = module.apery.iter().max().unwrap_or(&0) + highest_generator;
            let series = |degree| vec![E::ZERO; if module.has(degree) { terms } else { 0 }];
            (0..=highest).map(series).collect()
        };
        Self {
            variables: vec![vec![E::ZERO; terms]; 1 + generators.len()],
            x_terms: terms,
            functions: of.modules.map(all_series),
            terms,
            of,
        }
    }

    pub fn x(&self) -> impl Iterator<Item = E> {
        self.variables[0].iter().rev().copied()
    }

    pub fn function(&self, module: usize, degree: usize) -> &[E] {
        &self.functions[module][degree]
    }

    /// The Jacobian of the relations at the point where the unknowns have these `values`. It has a
    /// column for each unknown: the residuals that result if that unknown's term at t is 1 and all
    /// others are 0.
    fn jacobian(&mut self, values: &[E]) -> Vec<Vec<E>> {
        let Expander { grid, modules, products } = self.of;
        let (kernels, a) = (&grid.kernels, modules[0].multiplicity());
        let mut only_x = vec![E::ZERO; values.len()];
        only_x[0] = E::ONE;
        let by_x = self.set_term(1, &only_x);
        let mut columns = vec![vec![E::ZERO; by_x.len()]; values.len()];
        columns[0] = by_x;
        let mut equation = 0;
        for (index, (module, products)) in modules.iter().zip(products).enumerate() {
            let basis = self.variables.len() + index * a;
            for (y, (generator, relations)) in (1..).zip(grid.generators.iter().zip(products)) {
                for (class, relation) in relations.iter().enumerate() {
                    columns[y][equation] = values[basis + class];
                    columns[basis + class][equation] = values[y];
                    for &(offset, c) in relation {
                        let degree = module.apery[class] + generator.degree - offset;
                        let exponent = (degree - module.apery[degree % a]) / a;
                        let power = E::new(kernels.field().pow(values[0].get(), exponent as u64));
                        let entry = &mut columns[basis + degree % a][equation];
                        *entry = kernels.difference(*entry, kernels.product(c, power));
                    }
                    equation += 1;
                }
            }
        }
        columns
    }

    /// Sets the coefficient of t^`power` in each unknown, and returns the *residuals*: for each
    /// relation, the difference between the coefficients of t^`power` on its two sides.
    fn set_term(&mut self, power: usize, unknowns: &[E]) -> Vec<E> {
        let Expander { grid, modules, products } = self.of;
        let kernels = &grid.kernels;
        let a = modules[0].multiplicity();
        let (of_variables, of_bases) = unknowns.split_at(self.variables.len());
        for (series, &term) in self.variables.iter_mut().zip(of_variables) {
            series[self.terms - 1 - power] = term;
        }
        let x = &self.variables[0][self.terms - self.x_terms..];
        let mut residuals = Vec::new();
        for (index, (module, of_basis)) in modules.iter().zip(of_bases.chunks(a)).enumerate() {
            let functions = &mut self.functions[index];
            for (&lowest, &term) in module.apery.iter().zip(of_basis) {
                functions[lowest][power] = term;
                for degree in (lowest + a..functions.len()).step_by(a) {
                    functions[degree][power] =
                        product_term(kernels, x, &functions[degree - a], power);
                }
            }
            let generators = grid.generators.iter().zip(&self.variables[1..]);
            for ((generator, y), relations) in generators.zip(&products[index]) {
                for (&lowest, relation) in module.apery.iter().zip(relations) {
                    let subtract = |residual: E, &(offset, c): &(usize, E)| {
                        let term = functions[lowest + generator.degree - offset][power];
                        kernels.difference(residual, kernels.product(c, term))
                    };
                    let left_side = product_term(kernels, y, &functions[lowest], power);
                    residuals.push(relation.iter().fold(left_side, subtract));
                }
            }
        }
        residuals
    }
}

/// The coefficient of t^`power` in the product of two series. `reversed` is stored with its last
/// term first.
fn product_term<E: Element>(kernels: &Kernels<E>, reversed: &[E], series: &[E], power: usize) -> E {
    /// With at least this many terms, the vector kernel is faster than a plain loop despite the
    /// cost of the call.
    const FEWEST_FOR_KERNEL: usize = 8;
    let count = reversed.len().min(power + 1);
    let (left, right) = (&reversed[reversed.len() - count..], &series[power + 1 - count..=power]);
    if count >= FEWEST_FOR_KERNEL {
        return kernels.dot(left, right);
    }
    left.iter().zip(right).fold(E::ZERO, |sum, (&u, &v)| kernels.sum(sum, kernels.product(u, v)))
}
