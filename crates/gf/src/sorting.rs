//! Sorts that are compiled once, for the whole workspace.
//!
//! The standard library compiles its whole sort again for each type and each comparison, and each copy
//! costs a user's first build about a third of a second. So all code outside inner loops shares the
//! few copies here.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts numbers, and allocates nothing.
#[inline(never)]
pub fn sort(numbers: &mut [usize]) {
    numbers.sort_unstable();
}

/// Sorts indices by the `keys` that they point to, and allocates nothing. Indices with equal keys may
/// end in any order.
#[inline(never)]
pub fn sort_indices(indices: &mut [usize], keys: &[usize]) {
    indices.sort_unstable_by_key(|&index| keys[index]);
}

/// Sorts `items` by a number, and keeps those with equal numbers in their order.
pub fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let keys: Vec<u64> = items.iter().map(key).collect();
    permute(items, &swaps_for_keys(&keys));
}

/// Sorts `items`, and keeps equal ones in their order.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps_for_order(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(items, &swaps);
}

/// The key that orders pairs of numbers by the first, and then by the second.
#[inline]
pub fn pair_key(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

fn permute<T>(items: &mut [T], swaps: &[usize]) {
    for (index, &other) in swaps.iter().enumerate() {
        items.swap(index, other);
    }
}

fn swaps_for_keys(keys: &[u64]) -> Vec<usize> {
    if keys.is_sorted() {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..keys.len()).collect();
    sources.sort_by_key(|&index| keys[index]);
    into_swaps(sources)
}

fn swaps_for_order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..len).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    into_swaps(sources)
}

/// Turns the index from which each item is to come into, for each index in turn, the index to swap it
/// with.
fn into_swaps(mut sources: Vec<usize>) -> Vec<usize> {
    for index in 0..sources.len() {
        // An item that started before `index` has been swapped away, perhaps more than once.
        while sources[index] < index {
            sources[index] = sources[sources[index]];
        }
    }
    sources
}
