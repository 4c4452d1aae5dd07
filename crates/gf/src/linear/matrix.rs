//! Linear algebra on `ndarray` matrices of field elements.

use alloc::{vec, vec::Vec};

use ndarray::{Array2, ArrayView2, s};

use crate::{
    Backend, Field, FieldError,
    kernels::{Buffer, Element, Kernels, Left, Right, Target, row_offsets},
};

/// Matrices. Each method refuses entries that are no elements.
///
/// ```
/// use ndarray::array;
/// let field = agcodes_gf::Field::new(7)?;
/// let matrix = array![[1, 2, 3], [2, 4, 6]];
/// assert_eq!(field.rank(matrix.view())?, 1);
/// assert_eq!(field.kernel(matrix.view())?, array![[5, 1, 0], [4, 0, 1]]);
/// assert_eq!(field.solve(matrix.view(), &[1, 2])?, Some(vec![1, 0, 0]));
/// # Ok::<(), agcodes_gf::FieldError>(())
/// ```
impl Field {
    /// The reduced row echelon form, without its zero rows.
    pub fn echelon_form(&self, matrix: ArrayView2<u16>) -> Result<Array2<u16>, FieldError> {
        Ok(self.reduce(matrix)?.0)
    }

    /// The rank.
    pub fn rank(&self, matrix: ArrayView2<u16>) -> Result<usize, FieldError> {
        Ok(self.reduce(matrix)?.1.len())
    }

    /// Rows that form a basis of the vectors v with `matrix` · v = 0.
    pub fn kernel(&self, matrix: ArrayView2<u16>) -> Result<Array2<u16>, FieldError> {
        let (reduced, pivots) = self.reduce(matrix)?;
        let columns = matrix.ncols();
        let free = (0..columns).filter(|column| pivots.binary_search(column).is_err());
        let mut kernel = Array2::zeros((columns - pivots.len(), columns));
        for (mut vector, column) in kernel.rows_mut().into_iter().zip(free) {
            vector[column] = 1;
            for (row, &pivot) in pivots.iter().enumerate() {
                vector[pivot] = self.neg(reduced[[row, column]]);
            }
        }
        Ok(kernel)
    }

    /// A vector v with `matrix` · v = `right`, if there is one. Free unknowns are 0.
    pub fn solve(
        &self,
        matrix: ArrayView2<u16>,
        right: &[u16],
    ) -> Result<Option<Vec<u16>>, FieldError> {
        let (rows, columns) = matrix.dim();
        same_length(rows, right.len())?;
        let entry = |(i, j)| {
            if j < columns { matrix[[i, j]] } else { right[i] }
        };
        let (reduced, pivots) =
            self.reduce(Array2::from_shape_fn((rows, columns + 1), entry).view())?;
        if pivots.last() == Some(&columns) {
            return Ok(None);
        }
        let mut solution = vec![0; columns];
        for (&pivot, &value) in pivots.iter().zip(reduced.slice(s![.., columns])) {
            solution[pivot] = value;
        }
        Ok(Some(solution))
    }

    /// The matrix product `left` · `right`.
    pub fn matmul(
        &self,
        left: ArrayView2<u16>,
        right: ArrayView2<u16>,
    ) -> Result<Array2<u16>, FieldError> {
        same_length(left.ncols(), right.nrows())?;
        if self.order() <= 256 {
            self.matmul_as::<u8>(left, right)
        } else {
            self.matmul_as::<u16>(left, right)
        }
    }

    fn matmul_as<E: Element>(
        &self,
        left: ArrayView2<u16>,
        right: ArrayView2<u16>,
    ) -> Result<Array2<u16>, FieldError> {
        /// So many rows of the right factor are taken at a time, to stay in the first cache.
        const TERMS: usize = 64;
        let kernels = Kernels::<E>::new(self, Backend::detect()?)?;
        let (coefficients, left_stride) = pack(&kernels, left)?;
        let (rows, stride) = pack(&kernels, right)?;
        let mut product = Buffer::new(left.nrows() * stride);
        let offsets = row_offsets(right.nrows().min(TERMS), stride);
        for first in (0..right.nrows()).step_by(TERMS).filter(|_| left.nrows() > 0) {
            kernels.multiply_add(
                Target::new(&mut product, stride, left.nrows(), stride),
                Left::by_rows(&coefficients[first..], left_stride),
                Right::new(&rows[first * stride..], &offsets[..TERMS.min(right.nrows() - first)]),
            );
        }
        Ok(unpack(&product, stride, (left.nrows(), right.ncols())))
    }

    fn reduce(&self, matrix: ArrayView2<u16>) -> Result<(Array2<u16>, Vec<usize>), FieldError> {
        if self.order() <= 256 {
            self.reduce_as::<u8>(matrix)
        } else {
            self.reduce_as::<u16>(matrix)
        }
    }

    fn reduce_as<E: Element>(
        &self,
        matrix: ArrayView2<u16>,
    ) -> Result<(Array2<u16>, Vec<usize>), FieldError> {
        let kernels = Kernels::<E>::new(self, Backend::detect()?)?;
        let (mut rows, stride) = pack(&kernels, matrix)?;
        let pivots = super::reduce_rows(&kernels, &mut rows, stride, matrix.ncols());
        Ok((unpack(&rows, stride, (pivots.len(), matrix.ncols())), pivots))
    }
}

fn same_length(expected: usize, found: usize) -> Result<(), FieldError> {
    if expected == found { Ok(()) } else { Err(FieldError::Shape { expected, found }) }
}

/// The checked entries in rows of whole vectors, and the length of such a row.
fn pack<E: Element>(
    kernels: &Kernels<E>,
    matrix: ArrayView2<u16>,
) -> Result<(Buffer<E>, usize), FieldError> {
    let stride = kernels.padded(matrix.ncols().max(1));
    let mut rows = Buffer::new(matrix.nrows() * stride);
    for (target, row) in rows.chunks_mut(stride).zip(matrix.rows()) {
        for (target, &value) in target.iter_mut().zip(row) {
            *target = E::new(kernels.field().element(value.into())?);
        }
    }
    Ok((rows, stride))
}

fn unpack<E: Element>(rows: &[E], stride: usize, shape: (usize, usize)) -> Array2<u16> {
    Array2::from_shape_fn(shape, |(i, j)| rows[i * stride + j].get())
}
