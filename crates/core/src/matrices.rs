//! A code's matrices and syndromes.

use alloc::{vec, vec::Vec};

use agcodes_codes::{Role, Scratch, Side};
use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_gf::{
    Symbol,
    kernels::{Element, Kernels},
};
use ndarray::{Array2, Axis};

use crate::{
    Code, Error,
    engine::either,
    internal::{CodeInternals, ErrorInternals},
    symbols,
};

const MAX_MATRIX_ENTRIES: usize = 1 << 26;
const MAX_SYNDROME_MATRIX: usize = 1024;

/// Matrices and syndromes. A matrix may have up to 2²⁶ entries.
///
/// ```
/// # use agcodes_core::Code;
/// let code: Code = "hermitian:q=2,G=3Q".parse()?;
/// let (g, h) = (code.generator_matrix()?, code.parity_check_matrix()?);
/// assert!(code.field().matmul(g.view(), h.t())?.iter().all(|&entry| entry == 0));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
impl Code {
    /// k independent rows that span the code. For an evaluation code they are the values of
    /// [`basis`](Self::basis); for a shortened code they are in systematic form.
    pub fn generator_matrix(&self) -> Result<Array2<u16>, Error> {
        if self.cut().shorten == 0 {
            return self.matrix(Side::Generator, self.k());
        }
        check_entries(self.k(), self.n())?;
        let mut matrix = Array2::zeros((self.k(), self.n()));
        let mut encoder = self.encoder();
        let mut unit = vec![0u16; self.k()];
        let mut word = vec![0; self.n()];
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
        let puncture = self.cut().puncture;
        if puncture == 0 {
            return self.matrix(Side::Check, self.n() - self.k());
        }
        // The checks of a punctured code are the combinations of the parent's checks that are 0 at
        // every punctured position.
        let parent = self.parent_matrix(Side::Check, self.n() - self.k() + puncture)?;
        let positions = self.positions();
        let combinations = self.field().kernel(parent.select(Axis(1), &positions.punctured).t())?;
        Ok(self
            .field()
            .matmul(combinations.view(), parent.select(Axis(1), &positions.kept).view())?)
    }

    fn matrix(&self, side: Side, rows: usize) -> Result<Array2<u16>, Error> {
        let parent = self.parent_matrix(side, rows)?;
        Ok(if self.is_cut() {
            parent.select(Axis(1), &self.positions().kept).as_standard_layout().into_owned()
        } else {
            parent
        })
    }

    fn parent_matrix(&self, side: Side, rows: usize) -> Result<Array2<u16>, Error> {
        either!(&self.0.engine, engine => {
            let n = engine.code.length();
            check_entries(rows, n)?;
            Ok(stack(engine.code.kernels(), rows, n, |index, row| engine.code.linear().row(side, index, row)))
        })
    }

    /// A word's products with the rows of [`parity_check_matrix`](Self::parity_check_matrix).
    pub fn syndromes<S: Symbol>(&self, word: &[S]) -> Result<Vec<u16>, Error> {
        self.syndromes_of(&self.checked_copy(word)?)
    }

    fn syndromes_of(&self, word: &[u16]) -> Result<Vec<u16>, Error> {
        if self.cut().puncture > 0 {
            let column = ndarray::aview1(word).insert_axis(Axis(1));
            return Ok(self
                .field()
                .matmul(self.parity_check_matrix()?.view(), column)?
                .into_iter()
                .collect());
        }
        either!(&self.0.engine, engine => {
            let mut syndromes = vec![0; self.n() - self.k()];
            engine.code.linear().syndromes(&self.parent_word(word), &mut syndromes, &mut Scratch::default());
            Ok(engine.code.kernels().symbols(&syndromes))
        })
    }

    /// A word's two-dimensional syndromes: a square matrix whose rank is the word's weight. Entry
    /// (i, j) is the word's inner product with b_i∗h_j, where the b_i and the h_j are the bases for
    /// the rows and the columns that the matrix decoder starts with. The matrix's size is the
    /// code's length, counting shortened and punctured positions, and may be up to 1,024. A
    /// subfield subcode, or a code with a position at every rational place, is refused.
    pub fn syndrome_matrix<S: Symbol>(&self, word: &[S]) -> Result<Array2<u16>, Error> {
        self.refuse_if_derived("a syndrome matrix")?;
        let n = self.limit_parent("the length for a syndrome matrix", MAX_SYNDROME_MATRIX)?;
        self.syndrome_matrix_of(&self.checked_copy(word)?, n)
    }

    /// The syndrome matrix of a checked word, given the parent's length n.
    fn syndrome_matrix_of(&self, word: &[u16], n: usize) -> Result<Array2<u16>, Error> {
        let (rows, columns) = either!(&self.0.engine, engine => {
            let mut word = self.parent_word(word);
            let segment = &engine.code.chain().segments()[0];
            let kernels = engine.code.kernels();
            kernels.import(&mut word);
            let weighted_row = |index, row: &mut [_]| {
                segment.vector(Role::Row, index, row);
                kernels.mul(row, &word);
            };
            let column = |index, column: &mut [_]| segment.vector(Role::Column, index, column);
            (stack(kernels, n, n, weighted_row), stack(kernels, n, n, column))
        });
        Ok(self.field().matmul(rows.view(), columns.t())?)
    }

    /// Checks a word's length and symbols, and returns a copy as `u16`, so that the functions that
    /// read it need not be generic.
    fn checked_copy<S: Symbol>(&self, word: &[S]) -> Result<Vec<u16>, Error> {
        Error::check_length("word", self.n(), word.len())?;
        symbols::check(self.field(), word)?;
        Ok(word.iter().map(|symbol| symbol.to_bits() as u16).collect())
    }

    /// The word in the parent's positions, with zeros at those that are shortened or punctured.
    fn parent_word<E: Element>(&self, word: &[u16]) -> Vec<E> {
        let mut parent = vec![E::ZERO; self.parent_length()];
        self.positions().kept_runs.scatter(word, &mut parent);
        parent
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
    let mut matrix = Array2::zeros((rows, n));
    let mut elements = vec![E::ZERO; n];
    for (index, mut row) in matrix.rows_mut().into_iter().enumerate() {
        write(index, &mut elements);
        row.iter_mut()
            .zip(&elements)
            .for_each(|(entry, &element)| *entry = kernels.symbol(element));
    }
    matrix
}
