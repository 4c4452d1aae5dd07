//! The slice loops that multiply only by constants, and never vector by vector.
//!
//! Several arithmetics differ only in how they multiply two vectors. They pass the same
//! [`Lanes::ByConstants`] to these functions, and so share one compiled copy of them.
//! [`Kernels`](super::Kernels) states what each operation computes.

use super::{
    Element, RowUpdate, Term,
    lanes::{Lanes, Registers},
    loops::Loops,
    names,
    product::row_at,
};

/// Runs the body on each block of `total` elements, given the block's offset and length, and as the
/// constant `N` its number of vectors. A block has up to [`Lanes::MAX_BLOCK`] vectors.
macro_rules! for_each_block {
    ($lanes:ident, $total:expr, |$start:ident, $len:ident, $n:ident| $body:expr) => {
        let (total, step) = ($total, $lanes::MAX_BLOCK * $lanes::WIDTH);
        for $start in (0..total).step_by(step) {
            let $len = (total - $start).min(step);
            for_each_block!(@match $lanes, $len.div_ceil($lanes::WIDTH), $n, $body, 1 2 3 4 5 6);
        }
    };
    (@match $lanes:ident, $count:expr, $n:ident, $body:expr, $($size:literal)*) => {
        match $count {
            // The constant guard keeps the larger sizes from being compiled at all.
            $($size if const { $size <= $lanes::MAX_BLOCK } => {
                const $n: usize = $size;
                $body
            })*
            _ => unreachable!("a block has one to MAX_BLOCK vectors"),
        }
    };
}

pub fn axpy<E: Element, L: Lanes<Element = E>>(lanes: &L, target: &mut [E], c: E, source: &[E]) {
    lanes.registers().enter(
        names::Axpy,
        #[inline(always)]
        || lanes.add_multiple(target, c, source),
    );
}

pub fn scale<E: Element, L: Lanes<Element = E>>(lanes: &L, target: &mut [E], c: E) {
    lanes.registers().enter(
        names::Scale,
        #[inline(always)]
        || {
            let c = lanes.constant(c);
            lanes.map(
                target,
                #[inline(always)]
                |t| lanes.by_constant(t, c),
            );
        },
    );
}

pub fn scale_from<E: Element, L: Lanes<Element = E>>(
    lanes: &L,
    target: &mut [E],
    c: E,
    source: &[E],
) {
    lanes.registers().enter(
        names::ScaleFrom,
        #[inline(always)]
        || {
            let c = lanes.constant(c);
            lanes.zip(
                target,
                source,
                #[inline(always)]
                |_, s| lanes.by_constant(s, c),
            );
        },
    );
}

pub fn combine<E: Element, L: Lanes<Element = E>>(
    lanes: &L,
    target: &mut [E],
    coefficients: &[E],
    rows: &[E],
    stride: usize,
) {
    lanes.registers().enter(
        names::Combine,
        #[inline(always)]
        || {
            let rows = &rows[..coefficients.len() * stride];
            for_each_block!(L, target.len(), |start, len, N| {
                assert!(start + N * L::WIDTH <= stride);
                let mut sums = [lanes.registers().zero(); N];
                let (mut coefficients, mut rows) = (coefficients, rows);
                if L::UNROLLS {
                    let (fours, rest) = coefficients.as_chunks::<4>();
                    let (first, last) = rows.split_at(4 * fours.len() * stride);
                    for (four, rows) in fours.iter().zip(first.chunks_exact(4 * stride)) {
                        for (i, &c) in four.iter().enumerate() {
                            lanes.add_row(&mut sums, c, &rows[i * stride + start..]);
                        }
                    }
                    (coefficients, rows) = (rest, last);
                }
                for (i, &c) in coefficients.iter().enumerate() {
                    lanes.add_row(&mut sums, c, &rows[i * stride + start..]);
                }
                lanes.add_sums(&mut target[start..start + len], sums);
            });
        },
    );
}

pub fn combine_terms<E: Element, L: Lanes<Element = E>>(
    lanes: &L,
    target: &mut [E],
    terms: &[Term<E>],
    source: &[E],
) {
    lanes.registers().enter(
        names::CombineTerms,
        #[inline(always)]
        || {
            for_each_block!(L, target.len(), |start, len, N| {
                let source = &source[start..];
                let mut sums = [lanes.registers().zero(); N];
                let mut terms = terms;
                if L::UNROLLS {
                    let pairs;
                    (pairs, terms) = terms.as_chunks::<2>();
                    for [first, second] in pairs {
                        let rows = (
                            row_at(source, first.offset, N * L::WIDTH),
                            row_at(source, second.offset, N * L::WIDTH),
                        );
                        lanes.add_row(&mut sums, first.coefficient, rows.0);
                        lanes.add_row(&mut sums, second.coefficient, rows.1);
                    }
                }
                for term in terms {
                    let row = row_at(source, term.offset, N * L::WIDTH);
                    lanes.add_row(&mut sums, term.coefficient, row);
                }
                lanes.add_sums(&mut target[start..start + len], sums);
            });
        },
    );
}

pub fn update_rows<E: Element, L: Lanes<Element = E>>(
    lanes: &L,
    targets: &mut [E],
    updates: &[RowUpdate<E>],
    sources: &[E],
    len: usize,
) {
    lanes.registers().enter(
        names::UpdateRows,
        #[inline(always)]
        || {
            let registers = lanes.registers();
            for_each_block!(L, len, |start, _len, N| {
                let targets = &mut targets[start..];
                let sources = &sources[start..];
                for update in updates {
                    let target = update.target as usize;
                    let source = update.source as usize;
                    let target = &mut targets[target..target + N * L::WIDTH];
                    let source = &sources[source..source + N * L::WIDTH];
                    let c = lanes.constant(update.coefficient);
                    for i in (0..N).map(|i| i * L::WIDTH) {
                        let sum = lanes.add(
                            registers.load(&target[i..]),
                            lanes.by_constant(registers.load(&source[i..]), c),
                        );
                        registers.store(&mut target[i..], sum);
                    }
                }
            });
        },
    );
}

pub fn list_zeros<E: Element, L: Lanes<Element = E>>(
    lanes: &L,
    values: &[E],
    zeros: &mut [u32],
) -> usize {
    lanes.registers().enter(
        names::ListZeros,
        #[inline(always)]
        || {
            let mut count = 0;
            for (index, values) in values.chunks(64).enumerate() {
                let bits = lanes.zero_bits(values);
                lanes.registers().list_bits(bits, 64 * index as u32, &mut zeros[count..]);
                count += bits.count_ones() as usize;
            }
            count
        },
    )
}
