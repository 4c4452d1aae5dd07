//! A map from the places of the line, which lists its entries in the order of those places.
//!
//! Calculations keep several kinds of value for each fibre. A `BTreeMap` for each kind would
//! compile the whole tree each time, so the values are in a vector, and the tree holds only their
//! indices.

use alloc::{collections::BTreeMap, vec::Vec};
use core::ops::Index;

use super::fibre::Base;

/// A value for each of some fibres.
#[derive(Clone)]
pub(crate) struct ByBase<V> {
    indices: BTreeMap<Base, usize>,
    values: Vec<V>,
}

impl<V> ByBase<V> {
    pub fn new() -> Self {
        Self { indices: BTreeMap::new(), values: Vec::new() }
    }

    pub fn contains(&self, base: &Base) -> bool {
        self.indices.contains_key(base)
    }

    pub fn get_mut(&mut self, base: &Base) -> Option<&mut V> {
        self.indices.get(base).map(|&index| &mut self.values[index])
    }

    /// The value at `base`. If there is none yet, `make` gives it.
    pub fn get_or_insert(&mut self, base: &Base, make: impl FnOnce() -> V) -> &mut V {
        let index = index_or_insert(&mut self.indices, base);
        if index == self.values.len() {
            self.values.push(make());
        }
        &mut self.values[index]
    }

    /// The entries, by ascending base.
    pub fn iter(&self) -> impl Iterator<Item = (&Base, &V)> {
        self.indices.iter().map(|(base, &index)| (base, &self.values[index]))
    }
}

/// The index of `base`. A new base gets the next index.
fn index_or_insert(indices: &mut BTreeMap<Base, usize>, base: &Base) -> usize {
    let next = indices.len();
    indices.get(base).copied().unwrap_or_else(|| *indices.entry(base.clone()).or_insert(next))
}

impl<V> Index<&Base> for ByBase<V> {
    type Output = V;

    fn index(&self, base: &Base) -> &V {
        &self.values[self.indices[base]]
    }
}
