//! A word's syndromes S(x^k·n_j) = Σ w_P·x(P)^k·n_j(P).
//!
//! Neighbouring slots mostly share their x. So the w_P·n_j(P) of such a run are summed first, and
//! only the sums are multiplied by the powers of x.

use crate::{
    field::{Arithmetic, BinaryField},
    space::{Rows, Space, entry, part_mut},
    v1::Tables,
};

pub const fn space(tables: &Tables) -> usize {
    tables.multiplicity().get() * (tables.levels() + 1)
}

/// A row for each class j, by rising k. The word has `symbol(slot)` below `end`, and then zeros.
pub fn of<'a>(
    field: &BinaryField,
    tables: &Tables,
    (symbol, end): (&dyn Fn(usize) -> u8, usize),
    space: &mut Space<'a>,
) -> Rows<'a> {
    let a = tables.multiplicity().get();
    let (mut syndromes, sums) = (space.rows(a, tables.levels()), space.bytes(a));
    for slot in 0..end {
        field.add_multiple(sums, symbol(slot), tables.checks.values_in(slot));
        let x = entry(tables.x, slot);
        if slot + 1 < end && entry(tables.x, slot + 1) == x {
            continue;
        }
        for (class, (sum, &count)) in sums.iter_mut().zip(tables.check_counts).enumerate() {
            let mut term = core::mem::take(sum);
            for syndrome in part_mut(syndromes.row_mut(class), 0..count.into()) {
                *syndrome ^= term;
                term = field.multiply(term, x);
            }
        }
    }
    syndromes
}
