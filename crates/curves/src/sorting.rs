//! A stable sort that is compiled once.
//!
//! The standard library compiles its whole sort again for each type and each comparison. No sort in
//! this crate is in an inner loop, so they all share one that sorts indices.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts `items`, and keeps equal ones in their order.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (index, &other) in swaps.iter().enumerate() {
        items.swap(index, other);
    }
}

/// For each index in turn, the index to swap it with so that `len` items end up sorted. The list is
/// empty if they are sorted already.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..len).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for index in 0..len {
        // An item that started before `index` has been swapped away, perhaps more than once.
        while sources[index] < index {
            sources[index] = sources[sources[index]];
        }
    }
    sources
}
