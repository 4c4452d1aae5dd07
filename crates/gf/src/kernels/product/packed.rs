//! Long products in GF(2^m) for m from 9 to 12, by the Galois-field instructions.
//!
//! A constant is a 16 × 16 bit matrix. One affine instruction applies its half for the low bytes,
//! and another the half for the high bytes. But those hold only two or four bits, so the high bits
//! of several terms fit one byte, and one instruction serves them all:
//!
//! ```text
//!   data     [ h₃ h₂ h₁ h₀ ]                    two bits of each of four terms
//!   matrix   [ M₃ M₂ M₁ M₀ ]                    two columns of each constant's matrix
//! ```
//!
//! The matrices are put together once for a block of rows, which pays only if the rows are long.

use super::{Addend, Product, row_at};
use crate::kernels::{BLOCK, gfni::Wide, isa::Gfni, lanes::Lanes, names};

/// The terms whose matrices are kept at a time.
const MOST_TERMS: usize = 64;
const FEWEST_VECTORS: usize = 8;
const VECTORS: usize = 2;

/// The matrices of a block of rows, with 0 past the ends of the rows and the terms.
struct Matrices {
    of_low_bytes: [[[u8; 16]; BLOCK]; MOST_TERMS],
    of_high_bits: [[[u8; 16]; BLOCK]; MOST_TERMS / 2],
    /// The terms' rows, as many as fill whole pairs of packs.
    offsets: [u32; MOST_TERMS],
    terms: usize,
}

impl Product<'_, u16> {
    /// Computes the columns that fill whole tiles, if the field is small enough and the product
    /// large enough. Returns the number of columns done.
    pub(in crate::kernels) fn compute_packed<I: Gfni>(&mut self, lanes: &Wide<I>) -> usize {
        match lanes.degree {
            ..=10 => self.in_packs::<I, 4>(lanes),
            11 | 12 => self.in_packs::<I, 2>(lanes),
            _ => 0,
        }
    }

    /// The same, with `PACK` terms' high bits in a byte.
    #[inline(always)]
    fn in_packs<I: Gfni, const PACK: usize>(&mut self, lanes: &Wide<I>) -> usize {
        let width = I::BYTES / 2;
        let terms = self.right.offsets.len();
        let rows = self.target.rows;
        if rows < BLOCK / 2 || terms < 2 * PACK || self.target.len < FEWEST_VECTORS * width {
            return 0;
        }
        let end = self.target.len.div_ceil(width) / VECTORS * VECTORS * width;
        lanes.registers().enter(
            names::ProductOfPackedTerms,
            #[inline(always)]
            || {
                let mut matrices = Matrices {
                    of_low_bytes: [[[0; 16]; BLOCK]; MOST_TERMS],
                    of_high_bits: [[[0; 16]; BLOCK]; MOST_TERMS / 2],
                    offsets: [0; MOST_TERMS],
                    terms: 0,
                };
                for row in (0..rows).step_by(BLOCK) {
                    for first in (0..terms).step_by(MOST_TERMS) {
                        self.pack::<I, PACK>(lanes, (row, first), &mut matrices);
                        let addend = if first == 0 { self.addend } else { Addend::Target };
                        for column in (0..end).step_by(VECTORS * width) {
                            if I::REGISTERS >= 32 && rows - row > 4 {
                                self.packed_tile::<I, PACK, BLOCK>(
                                    lanes,
                                    (row, column),
                                    &matrices,
                                    addend,
                                );
                                continue;
                            }
                            for row in (row..rows.min(row + BLOCK)).step_by(4) {
                                self.packed_tile::<I, PACK, 4>(
                                    lanes,
                                    (row, column),
                                    &matrices,
                                    addend,
                                );
                            }
                        }
                    }
                }
            },
        );
        end
    }

    /// Takes the block of rows from `row` on, and the terms from `first` on.
    #[inline(always)]
    fn pack<I: Gfni, const PACK: usize>(
        &self,
        lanes: &Wide<I>,
        (row, first): (usize, usize),
        matrices: &mut Matrices,
    ) {
        let isa = lanes.registers();
        let offsets = &self.right.offsets[first..];
        let rows = BLOCK.min(self.target.rows - row);
        let terms = offsets.len().min(MOST_TERMS);
        matrices.terms = terms.next_multiple_of(2 * PACK);
        for term in 0..matrices.terms {
            // A term past the end has the constant 0, so any row will do for it.
            matrices.offsets[term] = offsets[term.min(terms - 1)];
            let mut of_high_byte = [[0; 16]; BLOCK];
            for (index, high) in of_high_byte.iter_mut().enumerate() {
                let c = if index < rows && term < terms {
                    self.left.entry(row + index, first + term)
                } else {
                    0
                };
                [matrices.of_low_bytes[term][index], *high] = lanes.matrices(c);
            }
            let packed = matrices.of_high_bits[term / PACK].as_flattened_mut();
            for start in (0..packed.len()).step_by(I::BYTES) {
                let so_far =
                    if term % PACK == 0 { isa.splat(0) } else { isa.load(&packed[start..]) };
                let columns = isa.load(&of_high_byte.as_flattened()[start..]);
                let moved = isa.up16(columns, (term % PACK * 8 / PACK) as u32);
                isa.store(&mut packed[start..], isa.xor(so_far, moved));
            }
        }
    }

    #[inline(always)]
    fn packed_tile<I: Gfni, const PACK: usize, const ROWS: usize>(
        &mut self,
        lanes: &Wide<I>,
        (row, column): (usize, usize),
        matrices: &Matrices,
        addend: Addend<u16>,
    ) {
        let isa = lanes.registers();
        let width = I::BYTES / 2;
        let right = &self.right.entries[column..];
        let offsets = &matrices.offsets[..matrices.terms];
        let first = row % BLOCK;
        let mut sums = [[isa.splat(0); VECTORS]; ROWS];
        for (offsets, pair) in offsets.chunks_exact(2).zip(matrices.of_low_bytes.as_chunks().0) {
            let mut bytes = [[isa.splat(0); VECTORS]; 2];
            for (bytes, &offset) in bytes.iter_mut().zip(offsets) {
                let source = row_at(right, offset, VECTORS * width);
                for (index, bytes) in bytes.iter_mut().enumerate() {
                    *bytes = lanes.low_bytes(isa.load(&source[index * width..]));
                }
            }
            add_pair(isa, &mut sums, bytes, pair, first);
        }
        for (offsets, pair) in
            offsets.chunks_exact(2 * PACK).zip(matrices.of_high_bits.as_chunks().0)
        {
            let mut bytes = [[isa.splat(0); VECTORS]; 2];
            for (term, &offset) in offsets.iter().enumerate() {
                let source = row_at(right, offset, VECTORS * width);
                let shift = (term % PACK * 8 / PACK) as u32;
                for (index, packed) in bytes[term / PACK].iter_mut().enumerate() {
                    let moved = isa.up16(isa.load(&source[index * width..]), shift);
                    *packed = isa.xor(*packed, isa.and(moved, isa.splat16(0xFF00 << shift)));
                }
            }
            for packed in bytes.as_flattened_mut() {
                *packed = lanes.high_bytes(*packed);
            }
            add_pair(isa, &mut sums, bytes, pair, first);
        }
        for (row, sums) in (row..).zip(sums) {
            if row < self.target.rows {
                self.store_tile::<Wide<I>, 1, VECTORS>(lanes, [sums], (row, column), addend);
            }
        }
    }
}

/// Applies two matrices for each row from `first` on. Two at a time, so that three-way sums form.
#[inline(always)]
fn add_pair<I: Gfni, const ROWS: usize>(
    isa: I,
    sums: &mut [[I::Vector; VECTORS]; ROWS],
    bytes: [[I::Vector; VECTORS]; 2],
    pair: &[[[u8; 16]; BLOCK]; 2],
    first: usize,
) {
    let first = first.min(BLOCK - ROWS);
    for (row, sums) in sums.iter_mut().enumerate() {
        let matrices = [isa.table(&pair[0][first + row]), isa.table(&pair[1][first + row])];
        for (index, sum) in sums.iter_mut().enumerate() {
            let terms = isa.xor(
                isa.affine(bytes[0][index], matrices[0]),
                isa.affine(bytes[1][index], matrices[1]),
            );
            *sum = isa.xor(*sum, terms);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Field,
        kernels::{Left, Right, Target, isa::Detected},
    };

    /// The results are checked with all other products. This shows which of them come here.
    #[test]
    #[cfg_attr(not(feature = "std"), ignore = "without std, the processor is not asked")]
    fn long_rows_in_small_fields_are_packed() {
        // The tests emulate GFNI on this instruction set, so they run without the real one.
        let Some(Detected::Avx2(isa)) = Detected::new(crate::Backend::Avx2) else {
            panic!("this test needs a processor with AVX2");
        };
        for (order, len, done) in
            [(1024, 330, 320), (4096, 330, 320), (8192, 330, 0), (1024, 100, 0)]
        {
            let ones = [1; 400];
            let mut target = [0; 8 * 400];
            let mut product = Product {
                target: Target::new(&mut target, 400, 8, len),
                left: Left::by_rows(&ones, 9),
                right: Right::new(&ones, &[0; 9]),
                addend: Addend::Nothing,
            };
            assert_eq!(product.compute_packed(&Wide::new(isa, &Field::new(order).unwrap())), done);
            assert_eq!(target.iter().sum::<u16>(), 8 * done as u16);
        }
    }
}
