//! The binary parity checks, and their elimination on the weakest bits.
//!
//! A column is held in *limbs* of 64 checks. The matrix under elimination keeps one limb of all
//! columns together, so that a step is a few passes over whole vectors. It differs from
//! `agcodes_gf::linear` in that, and in putting each pivot in the next row without moving any row.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_gf::{Backend, Field, FieldError, kernels::Kernels};

use crate::soft::Evidence;

pub(super) const LIMB: usize = u64::BITS as usize;

/// The parity-check matrix of a code over GF(2^m), as one over GF(2).
pub struct BinaryChecks {
    checks: usize,
    /// The limbs of each bit's column. A symbol's most significant bit comes first.
    columns: Vec<u64>,
    /// Only to compile the loops for the code's back end.
    kernels: Kernels<u8>,
}

impl BinaryChecks {
    pub const MAX_ORDER: usize = 4;

    /// From the entries of a parity-check matrix with independent rows.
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

/// A bit of the word, with what it costs to flip.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub index: usize,
    pub cost: f64,
}

/// One word's checks after the elimination.
pub(super) struct System {
    checks: Arc<BinaryChecks>,
    /// Both are the weakest first. Solved bit i is the pivot of check i.
    pub solved: Vec<Bit>,
    pub free: Vec<Bit>,
    /// For each limb, that of all columns and then of the syndrome. At the end the free bits'
    /// columns come first.
    matrix: Vec<u64>,
    stride: usize,
    /// Each bit's magnitude above its index.
    sorted: Vec<u64>,
    /// For each column, all ones if the step in hand changes it.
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

    /// One limb of each free bit's column.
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
                        // No later step changes it, as it is 0 in all checks that have no pivot.
                        let limbs = self.matrix.chunks_exact_mut(self.stride);
                        limbs.for_each(|limbs| limbs[self.free.len()] = limbs[column]);
                        self.free.push(bit);
                    }
                }
            },
        );
        debug_assert_eq!(self.solved.len(), checks.checks, "the checks are independent");
    }

    /// Sorts the columns, and adds up the syndrome of the hard decisions.
    #[inline(always)]
    fn load(&mut self, evidence: &Evidence) {
        let (m, limbs) = (evidence.field.degree(), self.limbs());
        // Floats of one sign order as their bits do.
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

    /// Makes a column the unit vector of the next check, unless it depends on the solved ones.
    ///
    /// Let that check be i, and let j ≥ i be the first in which the column c has a 1. Each column v
    /// becomes v + f(v)·(c + e_i), where f(v) is v_i, plus v_j if j > i. That is invertible as
    /// f(e_i) = 1, takes c to e_i as f(c) = 1, and leaves the earlier unit vectors alone.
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
