//! A code's points, functions, matrices and syndromes.

use alloc::{vec, vec::Vec};

use agcodes_codes::{Role, Scratch, Side};
use agcodes_curves::{BuildError, Monomial, Point};
use agcodes_gf::{
    Symbol,
    kernels::{Element, Kernels},
};
use ndarray::{Array2, Axis};

use crate::{Code, Error, engine::either, recipe::Source, symbols};

const MAX_MATRIX_ENTRIES: usize = 1 << 26;
const MAX_SYNDROME_MATRIX: usize = 1024;

/// The mathematics. Matrices may have up to 2²⁶ entries.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// assert_eq!(code.dimension_set(), Some(vec![0, 2, 3, 4, 5, 6, 7, 9]));
/// let (g, h) = (code.generator_matrix()?, code.parity_check_matrix()?);
/// assert!(code.field().matmul(g.view(), h.t())?.iter().all(|&entry| entry == 0));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// The evaluation point of each position. Empty for a basis given as a matrix.
    pub fn points(&self) -> Vec<Point> {
        let parent: Vec<Point> = match &self.0.recipe.source {
            Source::Curve(curve, choice) => {
                let indices =
                    self.0.recipe.coordinates(curve, choice.as_deref()).unwrap_or_default();
                indices.iter().map(|&index| curve.points()[index].clone()).collect()
            }
            Source::Basis(basis, _) => {
                either!(&basis.0, basis => basis.points.iter().map(|point| Point::affine(point)).collect())
            }
        };
        if !self.is_cut() {
            return parent;
        }
        self.layout().kept.iter().filter_map(|&position| parent.get(position).cloned()).collect()
    }

    /// Whether the functions of [`basis`](Self::basis) are the code's checks, as they are
    /// for a `dual` or an `improved-dual` code, and not its generators.
    pub fn is_dual(&self) -> bool {
        either!(&self.0.engine, engine => engine.code.is_dual())
    }

    /// The functions whose values span the code, or its dual if [`is_dual`](Self::is_dual),
    /// by rising pole order and before any shortening. Functions that add nothing on the
    /// points are left out. Empty for a basis given as a matrix.
    pub fn basis(&self) -> Vec<Monomial> {
        either!(&self.0.engine, engine => {
            let chosen = engine.code.chosen();
            (0..chosen.len()).filter(|&index| chosen[index]).filter_map(|index| engine.code.function(index)).collect()
        })
    }

    /// On a curve, the coefficients m of Q at which the evaluation code grows, the rest of
    /// the divisor staying fixed. If the divisor does not name Q, its first point stands in.
    pub fn dimension_set(&self) -> Option<Vec<i64>> {
        let support = self.design().support();
        let elsewhere =
            support.degree() - support.coefficient(self.curve()?.pole_place(&support).ok()?);
        let degrees = either!(&self.0.engine, engine => engine.code.on_curve()?.footprint());
        Some(degrees.iter().map(|&degree| degree as i64 - elsewhere).collect())
    }

    /// #Λ for each vector of the ordered basis that the code is taken from. The order bound
    /// of a span of some vectors is the least of their counts.
    pub fn lambda_counts(&self) -> Vec<usize> {
        either!(&self.0.engine, engine => engine.code.counts().0)
    }

    /// #N for each vector of the ordered basis that the code is taken from. The order bound
    /// of the dual of a span is the least count among the vectors left out.
    pub fn nu_counts(&self) -> Vec<usize> {
        either!(&self.0.engine, engine => engine.code.counts().1)
    }

    /// If the one-point codes on these points form an isometry-dual chain, the vector v,
    /// starting with 1, such that v∗C_i is the dual of C_(n−i) for every dimension i.
    pub fn isometry_vector(&self) -> Option<Vec<u16>> {
        let is_one_point = self.design().support().places().count() == 1 && !self.is_cut();
        either!(&self.0.engine, engine => Some(engine.code.kernels().symbols(&engine.code.on_curve().filter(|_| is_one_point)?.isometry_vector()?)))
    }

    /// k independent rows that span the code. For an evaluation code they are the values of
    /// [`basis`](Self::basis); for a shortened code they are in systematic form.
    pub fn generator_matrix(&self) -> Result<Array2<u16>, Error> {
        if self.0.recipe.shorten == 0 {
            return self.matrix(Side::Generator, self.k());
        }
        check_entries(self.k(), self.n())?;
        let (mut matrix, mut encoder) = (Array2::zeros((self.k(), self.n())), self.encoder());
        let (mut unit, mut word) = (vec![0u16; self.k()], vec![0; self.n()]);
        for (index, mut row) in matrix.rows_mut().into_iter().enumerate() {
            unit[index] = 1;
            encoder.encode(&unit, &mut word)?;
            unit[index] = 0;
            row.assign(&ndarray::aview1(&word));
        }
        Ok(matrix)
    }

    /// n − k independent rows that span the dual code.
    pub fn parity_check_matrix(&self) -> Result<Array2<u16>, Error> {
        let puncture = self.0.recipe.puncture;
        if puncture == 0 {
            return self.matrix(Side::Check, self.n() - self.k());
        }
        // The parent's checks that leave the punctured symbols out.
        let parent = self.parent_matrix(Side::Check, self.n() - self.k() + puncture)?;
        let layout = self.layout();
        let combinations = self.field().kernel(parent.select(Axis(1), &layout.punctured).t())?;
        Ok(self.field().matmul(combinations.view(), parent.select(Axis(1), &layout.kept).view())?)
    }

    fn matrix(&self, side: Side, rows: usize) -> Result<Array2<u16>, Error> {
        let parent = self.parent_matrix(side, rows)?;
        Ok(if self.is_cut() {
            parent.select(Axis(1), &self.layout().kept).as_standard_layout().into_owned()
        } else {
            parent
        })
    }

    fn parent_matrix(&self, side: Side, rows: usize) -> Result<Array2<u16>, Error> {
        either!(&self.0.engine, engine => {
            let n = engine.code.length();
            check_entries(rows, n)?;
            Ok(stack(engine.code.kernels(), rows, n, |index, row| engine.code.row(side, index, row)))
        })
    }

    /// A word's products with the rows of [`parity_check_matrix`](Self::parity_check_matrix).
    pub fn syndromes<S: Symbol>(&self, word: &[S]) -> Result<Vec<u16>, Error> {
        if self.0.recipe.puncture > 0 {
            let parent = self.parent_word::<S, u16>(word)?;
            let column =
                Array2::from_shape_fn((self.n(), 1), |(i, _)| parent[self.layout().kept[i]]);
            return Ok(self
                .field()
                .matmul(self.parity_check_matrix()?.view(), column.view())?
                .into_iter()
                .collect());
        }
        either!(&self.0.engine, engine => {
            let mut syndromes = vec![0; self.n() - self.k()];
            engine.code.syndromes(&self.parent_word(word)?, &mut syndromes, &mut Scratch::default());
            Ok(engine.code.kernels().symbols(&syndromes))
        })
    }

    /// A word's two-dimensional syndromes, whose rank is the word's weight: entry (i, j) is
    /// its product with b_i∗h_j, for the bases that the matrix decoder starts with. The
    /// length may be up to 1,024, counting shortened and punctured positions.
    pub fn syndrome_matrix<S: Symbol>(&self, word: &[S]) -> Result<Array2<u16>, Error> {
        let n = self.limit_parent("the length for a syndrome matrix", MAX_SYNDROME_MATRIX)?;
        let (rows, columns) = either!(&self.0.engine, engine => {
            let (mut word, leg) = (self.parent_word(word)?, &engine.code.chain()[0]);
            let kernels = engine.code.kernels();
            kernels.import(&mut word);
            let weighted_row = |index, row: &mut [_]| {
                leg.vector(Role::Row, index, row);
                kernels.mul(row, &word);
            };
            let column = |index, column: &mut [_]| leg.vector(Role::Column, index, column);
            (stack(kernels, n, n, weighted_row), stack(kernels, n, n, column))
        });
        Ok(self.field().matmul(rows.view(), columns.t())?)
    }

    /// The word with zeros at the parent's other positions.
    fn parent_word<S: Symbol, E: Element>(&self, word: &[S]) -> Result<Vec<E>, Error> {
        Error::check_length("word", self.n(), word.len())?;
        symbols::check(self.field(), word, |_| false)?;
        let mut parent = vec![E::ZERO; self.n() + self.0.recipe.shorten + self.0.recipe.puncture];
        self.layout().kept_runs.scatter(word, &mut parent);
        Ok(parent)
    }
}

fn check_entries(rows: usize, columns: usize) -> Result<usize, BuildError> {
    BuildError::limit("the number of matrix entries", rows.checked_mul(columns), MAX_MATRIX_ENTRIES)
}

fn stack<E: Element>(
    kernels: &Kernels<E>,
    rows: usize,
    n: usize,
    write: impl Fn(usize, &mut [E]),
) -> Array2<u16> {
    let (mut matrix, mut elements) = (Array2::zeros((rows, n)), vec![E::ZERO; n]);
    for (index, mut row) in matrix.rows_mut().into_iter().enumerate() {
        write(index, &mut elements);
        row.iter_mut()
            .zip(&elements)
            .for_each(|(entry, &element)| *entry = kernels.symbol(element));
    }
    matrix
}
