//! The binary parity checks, and their elimination on the weakest bits.
//!
//! A column is stored in *limbs* of 64 checks each. The matrix under elimination stores the same
//! limb of all columns together, so that a step takes a few passes over whole vectors. This layout
//! is one difference from `agcodes_gf::linear`. The other is that each pivot is put in the next row
//! without exchanging any rows.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::{Backend, Field, FieldError, kernels::Kernels};

use crate::soft::Evidence;

pub(super) const LIMB: usize = u64::BITS as usize;

/// The parity-check matrix of a code over GF(2^m), expanded to a matrix over GF(2).
pub struct BinaryChecks {
    checks: usize,
    /// The column of each bit of the word, one after another, packed with 64 checks in each limb. A
    /// symbol's most significant bit comes first.
    columns: Vec<u64>,
    /// These kernels do no arithmetic here. They only run the loops with the instruction set of the
    /// code's back end.
    kernels: Kernels<u8>,
}

impl BinaryChecks {
    pub const MAX_ORDER: usize = 4;

    /// Expands a parity-check matrix with `rows` independent rows and `n` columns, whose entries
    /// are `entry(row, column)`.
    pub fn new(
        field: &Field,
        backend: Backend,
        (rows, n): (usize, usize),
        entry: impl Fn(usize, usize) -> u16,
    ) -> Result<Self, FieldError> {
        let m = field.degree();
        let limbs = (rows * m).div_ceil(LIMB);
        let mut columns = vec![0; n * m * limbs];
        for (bit, column) in columns.chunks_mut(limbs.max(1)).enumerate() {
            let value = 1 << (m - 1 - bit % m);
            for row in 0..rows {
                let product = field.mul(entry(row, bit / m), value);
                for (digit, check) in (row * m..(row + 1) * m).enumerate() {
                    column[check / LIMB] |= u64::from(product >> digit & 1) << (check % LIMB);
                }
            }
        }
        Ok(Self { checks: rows * m, columns, kernels: Kernels::new(&Field::new(2)?, backend)? })
    }
}

/// A bit of the word, with the cost of flipping it.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub index: usize,
    pub cost: f64,
}

/// The parity checks after the elimination on one word's weakest bits.
pub(super) struct System {
    checks: Arc<BinaryChecks>,
    /// The solved bits: the least reliable bits whose columns are independent, the weakest first.
    /// Solved bit i is the pivot of check i.
    pub solved: Vec<Bit>,
    /// The free bits, which are all bits not in `solved`, the weakest first.
    pub free: Vec<Bit>,
    /// The parity-check matrix, with a row of `stride` entries for each limb of 64 checks. A row
    /// holds that limb of every column and then of the syndrome. After the elimination, the columns
    /// of the free bits are at the start of each row.
    matrix: Vec<u64>,
    stride: usize,
    /// A sort key for each bit of the word, ascending. Its high half is the bit's magnitude, and
    /// its low half the bit's index.
    sorted: Vec<u64>,
    /// A mask for each column: all ones if the present elimination step changes that column, and
    /// otherwise all zeros. `load` borrows the masks for the bits of the hard decisions.
    masks: Vec<u64>,
}

impl System {
    pub fn new(checks: Arc<BinaryChecks>) -> Self {
        let (solved, free, matrix, sorted, masks) = Default::default();
        Self { checks, solved, free, matrix, stride: 0, sorted, masks }
    }

    pub fn kernels(&self) -> &Kernels<u8> {
        &self.checks.kernels
    }

    pub fn limbs(&self) -> usize {
        self.checks.checks.div_ceil(LIMB)
    }

    /// For each free bit, the 64 checks of its column that are in this `limb`, after the
    /// elimination.
    #[inline]
    pub fn free_columns(&self, limb: usize) -> &[u64] {
        &self.matrix[limb * self.stride..][..self.free.len()]
    }

    pub fn syndrome(&self, limb: usize) -> u64 {
        self.matrix[(limb + 1) * self.stride - 1]
    }

    pub fn eliminate(&mut self, evidence: &Evidence) {
        let checks = self.checks.clone();
        checks.kernels.vectorize(
            agcodes_gf::kernels::names::EliminateBits,
            #[inline(always)]
            || {
                self.load(evidence);
                self.solved.clear();
                self.free.clear();
                for column in 0..self.sorted.len() {
                    let index = self.sorted[column] as u32 as usize;
                    let bit = Bit { index, cost: evidence.magnitudes[index].into() };
                    if self.pivot_on(column) {
                        self.solved.push(bit);
                    } else {
                        // This column is 0 in all checks that have no pivot yet, so no later step
                        // changes it, and it can be moved to its final place.
                        let limbs = self.matrix.chunks_exact_mut(self.stride);
                        limbs.for_each(|limbs| limbs[self.free.len()] = limbs[column]);
                        self.free.push(bit);
                    }
                }
            },
        );
        debug_assert_eq!(self.solved.len(), checks.checks, "the checks are independent");
    }

    /// Fills the matrix with the columns in order of rising reliability, followed by the syndrome
    /// of the hard decisions.
    #[inline(always)]
    fn load(&mut self, evidence: &Evidence) {
        let (m, limbs) = (evidence.field.degree(), self.limbs());
        // Floats that are not negative have the same order as their bit patterns.
        let keys =
            (0..).zip(&evidence.magnitudes).map(|(bit, r)| u64::from(r.to_bits()) << 32 | bit);
        self.sorted.clear();
        self.sorted.extend(keys);
        self.sorted.sort_unstable();
        self.stride = self.sorted.len() + 1;
        self.matrix.resize(limbs * self.stride, 0);
        self.masks.resize(self.stride, 0);
        let symbols = evidence.word.iter().zip(self.masks.chunks_exact_mut(m));
        for (&symbol, masks) in symbols {
            let bits = masks.iter_mut().rev().enumerate();
            bits.for_each(|(bit, mask)| *mask = u64::from(symbol >> bit & 1).wrapping_neg());
        }
        for (limb, row) in self.matrix.chunks_exact_mut(self.stride).enumerate() {
            let mut syndrome = 0;
            for (entry, &key) in row.iter_mut().zip(&self.sorted) {
                let bit = key as u32 as usize;
                *entry = self.checks.columns[bit * limbs + limb];
                syndrome ^= *entry & self.masks[bit];
            }
            row[self.stride - 1] = syndrome;
        }
    }

    /// Applies row operations that turn `column` into the unit vector of the first check without a
    /// pivot. Returns false, and changes nothing, if the column depends on those of the solved
    /// bits.
    ///
    /// Let that check be i, and let j ≥ i be the first check in which the column c has a 1. Each
    /// column v becomes v + f(v)·(c + e_i), where f(v) is v_i if j = i, and v_i + v_j if j > i.
    /// This map is invertible because f(e_i) = 1, and takes c to e_i because f(c) = 1. It leaves
    /// the earlier unit vectors unchanged.
    #[inline(always)]
    fn pivot_on(&mut self, column: usize) -> bool {
        let (i, stride) = (self.solved.len(), self.stride);
        let from_i_on = |limb: usize| {
            let first = i.saturating_sub(limb * LIMB);
            let entries = self.matrix[limb * stride + column] >> first;
            (entries != 0).then(|| limb * LIMB + first + entries.trailing_zeros() as usize)
        };
        let Some(j) = (i / LIMB..self.limbs()).find_map(from_i_on) else { return false };
        let masks = &mut self.masks[column + 1..];
        let [at_i, at_j] = [i, j].map(|check| &self.matrix[check / LIMB * stride + column + 1..]);
        let has_j = u64::from(j > i);
        for ((mask, v_i), v_j) in masks.iter_mut().zip(at_i).zip(at_j) {
            *mask = ((v_i >> (i % LIMB) ^ v_j >> (j % LIMB) & has_j) & 1).wrapping_neg();
        }
        for (limb, row) in self.matrix.chunks_exact_mut(stride).enumerate() {
            let addend = row[column] ^ u64::from(limb == i / LIMB) << (i % LIMB);
            row[column + 1..].iter_mut().zip(&*masks).for_each(|(v, mask)| *v ^= addend & mask);
        }
        true
    }
}
