//! The classes of semigroups with known order bounds: symmetric, telescopic, Arf and acute.
//!
//! For generators a₁, …, a_k let d_i = gcd(a₁, …, a_i). The sequence is *telescopic* if each
//! a_i/d_i lies in ⟨a₁, …, a_(i−1)⟩/d_(i−1). Brauer's bound says that the conductor is at most
//! Σ (d_(i−1)/d_i − 1) a_i − a₁ + 1, with equality exactly for telescopic sequences, so the tests
//! need only greatest common divisors.

use super::{Semigroup, gcd};
use crate::ArfSemigroup;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

impl Semigroup {
    /// Whether the conductor is twice the genus.
    pub fn is_symmetric(&self) -> bool {
        self.conductor == 2 * self.genus
    }

    /// Whether the minimal generators *in ascending order* form a telescopic sequence, which is
    /// how GAP's NumericalSgps uses the word.
    ///
    /// The coding literature allows any order, and so calls the Suzuki semigroup ⟨8, 10, 12, 13⟩
    /// telescopic. For that meaning (*free* in GAP) use
    /// [`telescopic_order`](Self::telescopic_order).
    pub fn is_telescopic(&self) -> bool {
        self.meets_brauer_bound(&self.generators)
    }

    /// The minimal generators in an order that makes them a telescopic sequence, if there is one.
    ///
    /// ```
    /// use agcodes_semigroups::Semigroup;
    ///
    /// let suzuki = Semigroup::from_generators(&[8, 10, 12, 13])?;
    /// assert!(!suzuki.is_telescopic());
    /// assert_eq!(suzuki.telescopic_order(), Some(vec![8, 12, 10, 13]));
    /// # Ok::<(), agcodes_semigroups::Error>(())
    /// ```
    pub fn telescopic_order(&self) -> Option<Vec<u64>> {
        // Each generator after the first at least halves the common divisor.
        if self.generators.len() as u32 > self.multiplicity().ilog2() + 1 {
            return None;
        }
        best_order(&self.generators, &mut BTreeMap::new())
            .filter(|order| self.meets_brauer_bound(order))
    }

    fn meets_brauer_bound(&self, order: &[u64]) -> bool {
        brauer_bound(order) == i128::from(self.conductor) - 1
    }

    /// Whether x + y − z is an element for all elements x ≥ y ≥ z.
    pub fn is_arf(&self) -> bool {
        self.arf_closure().genus() == u128::from(self.genus)
    }

    /// The smallest Arf semigroup that contains this one: itself if it is Arf.
    pub fn arf_closure(&self) -> ArfSemigroup {
        ArfSemigroup::closure_of(&self.generators)
    }

    /// Whether the last run of gaps is no longer than the run before it, or is the only one
    /// (Bras-Amorós).
    pub fn is_acute(&self) -> bool {
        let mut gaps = self.gaps().rev().peekable();
        let mut next_run = || {
            let top = gaps.next()?;
            Some((1..).take_while(|&depth| gaps.next_if_eq(&(top - depth)).is_some()).count())
        };
        match (next_run(), next_run()) {
            (Some(last), Some(before)) => last <= before,
            _ => true,
        }
    }
}

/// Brauer's bound on the largest multiple of the common divisor that is not a sum of `order`.
fn brauer_bound(order: &[u64]) -> i128 {
    let (mut divisor, mut bound) = (0, 0);
    for &generator in order {
        let next = gcd(divisor, generator);
        bound += (i128::from(divisor / next) - 1) * i128::from(generator);
        divisor = next;
    }
    bound
}

/// Among the orders in which each generator lowers the common divisor, one with the least bound.
fn best_order(
    generators: &[u64],
    known: &mut BTreeMap<Vec<u64>, Option<Vec<u64>>>,
) -> Option<Vec<u64>> {
    if generators.len() == 1 {
        return Some(generators.to_vec());
    }
    if let Some(order) = known.get(generators) {
        return order.clone();
    }
    let orders = generators.iter().rev().filter_map(|&last| {
        let rest: Vec<u64> = generators.iter().copied().filter(|&g| g != last).collect();
        if last.is_multiple_of(rest.iter().copied().fold(0, gcd)) {
            return None;
        }
        let mut order = best_order(&rest, known)?;
        order.push(last);
        Some(order)
    });
    let best = orders.min_by_key(|order| brauer_bound(order));
    known.insert(generators.to_vec(), best.clone());
    best
}
