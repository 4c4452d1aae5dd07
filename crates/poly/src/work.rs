//! Arithmetic that counts what it does, and stops at a limit.
//!
//! Nearly all of it is one operation, adding a multiple of one slice to another. The count depends
//! on the input and the field alone, so every machine refuses the same inputs.

use alloc::{vec, vec::Vec};
use core::cell::Cell;

use agcodes_gf::{Field, kernels::Kernels, linear};

use crate::{Polynomials, arithmetic::SHORTEST_FOR_KERNELS};

/// Why a calculation has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The calculation has reached the limit of its [`Work`].
    TooMuchWork,
    /// A series has too few terms. The caller may try again with more.
    TooFewTerms,
    /// The calculation would need an extension of at least this degree, which is past
    /// [`Extension::MAX_DEGREE`](crate::Extension::MAX_DEGREE).
    DegreeTooHigh(usize),
}

/// A field's kernels, and an allowance of *steps*. A step takes a nanosecond or so.
pub struct Work {
    kernels: Kernels<u16>,
    left: Cell<u64>,
    /// The steps for a product and a sum of single elements, and for eight of each in a kernel.
    scalar_cost: u64,
    kernel_cost: u64,
}

/// The steps that any operation on slices takes, however short they are.
const CALL_COST: u64 = 8;
/// The steps that a call of a kernel takes on top of its elements. It first prepares its factor.
const KERNEL_CALL_COST: u64 = 24;
/// The steps for an operation whose factor is 0, which does nothing.
const ZERO_COST: u64 = 3;
/// The steps for allocating a vector.
const ALLOCATION_COST: u64 = 40;
/// Each element of a vector past this length costs extra steps.
const LONG_VECTOR: usize = 1 << 16;

impl Work {
    /// An allowance of `limit` steps. The kernels must be in their public form.
    pub fn new(kernels: &Kernels<u16>, limit: u64) -> Self {
        // On 16 bits, only characteristic 2 has vector kernels. Odd extensions add through tables,
        // and the larger of those leave the cache.
        let field = kernels.field();
        let (scalar_cost, kernel_cost) = match (field.characteristic(), field.degree()) {
            (2, _) => (3, 2),
            (_, 1) => (5, 4),
            _ if field.order() < 4096 => (8, 56),
            _ => (20, 160),
        };
        Self { kernels: kernels.clone(), left: Cell::new(limit), scalar_cost, kernel_cost }
    }

    /// The field.
    pub fn field(&self) -> &Field {
        self.kernels.field()
    }

    /// The kernels, for work that the caller counts or has bounded.
    pub fn kernels(&self) -> &Kernels<u16> {
        &self.kernels
    }

    /// Takes `steps` from the allowance, or fails if fewer are left.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), Halt> {
        self.left.set(self.left.get().checked_sub(steps).ok_or(Halt::TooMuchWork)?);
        Ok(())
    }

    /// Pays for `count` calls of the [`kernels`](Self::kernels) on slices of this length. In odd
    /// fields they take one element at a time.
    pub fn spend_on_kernels(&self, count: u64, len: usize) -> Result<(), Halt> {
        match self.field().characteristic() {
            2 => self.spend_on_slices(count, len),
            _ => self.spend(count.saturating_mul(CALL_COST + len as u64 * self.scalar_cost)),
        }
    }

    #[inline]
    fn spend_on_slices(&self, count: u64, len: usize) -> Result<(), Halt> {
        let each = match len < SHORTEST_FOR_KERNELS {
            true => CALL_COST + len as u64 * self.scalar_cost,
            false => KERNEL_CALL_COST + len as u64 * self.kernel_cost / 8,
        };
        self.spend(count.saturating_mul(each))
    }

    /// A new vector of `len` zeros.
    pub fn zeros(&self, len: usize) -> Result<Vec<u16>, Halt> {
        self.spend_on_memory(len).map(|()| vec![0; len])
    }

    /// A new vector with these elements.
    pub fn copy(&self, elements: &[u16]) -> Result<Vec<u16>, Halt> {
        self.spend_on_memory(elements.len()).map(|()| elements.to_vec())
    }

    /// Pays for a new vector. A long one is charged more than the time that it takes, so that the
    /// allowance also bounds the memory.
    fn spend_on_memory(&self, len: usize) -> Result<(), Halt> {
        let surplus = len.saturating_sub(LONG_VECTOR) as u64;
        self.spend((ALLOCATION_COST + len as u64 / 4).saturating_add(surplus.saturating_mul(2)))
    }

    /// Adds `factor` times `source` to `target`, as far as both reach.
    #[inline]
    pub fn add_multiple(
        &self,
        target: &mut [u16],
        factor: u16,
        source: &[u16],
    ) -> Result<(), Halt> {
        if factor == 0 {
            return self.spend(ZERO_COST);
        }
        let len = target.len().min(source.len());
        self.spend_on_slices(1, len)?;
        match self.field().order() {
            p @ 3.. if p == self.field().characteristic() && len >= SHORTEST_FOR_KERNELS => {
                self.add_modulo(target, factor, source, p as u32);
            }
            _ => Polynomials(&self.kernels).add_multiple(target, factor, &source[..len]),
        }
        Ok(())
    }

    /// Adds a multiple in the prime field of size `p`, in a form that the compiler puts on vectors.
    /// Shoup's estimate of the quotient is at most 1 short, so the sum is below 3p before it is
    /// reduced.
    fn add_modulo(&self, target: &mut [u16], factor: u16, source: &[u16], p: u32) {
        let (factor, estimate) = (u32::from(factor), (u32::from(factor) << 16) / p);
        self.kernels.vectorize(
            agcodes_gf::kernels::names::AddModulo,
            #[inline(always)]
            || {
                for (target, &source) in target.iter_mut().zip(source) {
                    let source = u32::from(source);
                    let sum =
                        source * factor - ((source * estimate) >> 16) * p + u32::from(*target);
                    let sum = sum.min(sum.wrapping_sub(p));
                    *target = sum.min(sum.wrapping_sub(p)) as u16;
                }
            },
        );
    }

    /// Adds `factor` times `source` to `target` from `offset` on. It lengthens `target` to take all
    /// of `source`.
    pub fn add_all(
        &self,
        target: &mut Vec<u16>,
        offset: usize,
        factor: u16,
        source: &[u16],
    ) -> Result<(), Halt> {
        if factor == 0 || source.is_empty() {
            return self.spend(ZERO_COST);
        }
        if let Some(more) = (offset + source.len()).checked_sub(target.len()) {
            self.spend_on_memory(more)?;
            target.resize(offset + source.len(), 0);
        }
        self.add_multiple(&mut target[offset..], factor, source)
    }

    /// Multiplies all elements by `factor`.
    pub fn scale(&self, elements: &mut [u16], factor: u16) -> Result<(), Halt> {
        self.spend_on_kernels(1, elements.len())?;
        self.kernels.scale(elements, factor);
        Ok(())
    }

    /// The reduced echelon form of a matrix, as its rows without those that are 0. Each comes with
    /// its pivot's column. `write(column, entries)` writes a column.
    pub fn echelon_form(
        &self,
        (height, width): (usize, usize),
        mut write: impl FnMut(usize, &mut [u16]),
    ) -> Result<Vec<(usize, Vec<u16>)>, Halt> {
        let [rows, columns] = [height, width].map(|size| size as u64);
        self.spend((4 * rows).saturating_mul(columns))?;
        self.spend_on_kernels(rows * rows.min(columns), width)?;
        let stride = self.kernels.padded(width);
        let (mut matrix, mut entries) = (vec![0; height * stride], vec![0; height]);
        for column in 0..width {
            write(column, &mut entries);
            matrix.chunks_mut(stride).zip(&entries).for_each(|(row, &entry)| row[column] = entry);
        }
        let pivots = linear::reduce_rows(&self.kernels, &mut matrix, stride, width);
        Ok(pivots.into_iter().zip(matrix.chunks(stride).map(|row| row[..width].to_vec())).collect())
    }
}
