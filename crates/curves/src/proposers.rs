//! Finding a monomial in a curve's generators with a given pole order.
//!
//! A *proposer* only has to be right where a function exists. Its proposal is checked against the
//! divisor, and one that fails means that the order is a gap.

use alloc::{boxed::Box, collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use agcodes_gf::sorting::sort_by;
use agcodes_semigroups::{Divisor, Place};

use crate::generators::{Exponents, Generator, pole_order};

/// Takes a place T, a pole order there and a divisor G. If any function of L(G + ∞T) has that
/// order, it returns a monomial that does.
pub(crate) type Proposer = Box<dyn Fn(Place, i64, &Divisor) -> Exponents + Send + Sync>;

/// The proposer of a curve that names Q alone, and the curve's genus. The pole orders must have
/// no common factor, and their monomials must fill the Weierstrass semigroup.
///
/// Each residue modulo the least order takes its monomial of least order; among
/// equals, the one with the highest powers of the earliest generators.
pub(crate) fn one_point(generators: &[Generator]) -> (Proposer, usize) {
    let orders: Vec<i64> = generators.iter().map(|g| g.poles.coefficient(Place::Q)).collect();
    let least = (0..orders.len()).min_by_key(|&i| orders[i]).unwrap_or(0);
    let a = orders[least];
    // Dijkstra's search over the residues modulo a, where each generator is a step.
    let mut apery = vec![None; a as usize];
    // The least order queued in each class, which keeps the queue short with many generators.
    let mut queued = vec![i64::MAX; a as usize];
    let mut queue = BinaryHeap::from([(Reverse(0), vec![0; orders.len()])]);
    while let Some((Reverse(order), exponents)) = queue.pop() {
        if apery[(order % a) as usize].is_none() {
            for (i, step) in orders.iter().enumerate() {
                let least = &mut queued[((order + step) % a) as usize];
                if order + step <= *least {
                    *least = order + step;
                    let mut next: Exponents = exponents.clone();
                    next[i] += 1;
                    queue.push((Reverse(order + step), next));
                }
            }
            apery[(order % a) as usize] = Some((order, exponents));
        }
    }
    let apery: Vec<_> = apery.into_iter().flatten().collect();
    let genus = apery.iter().map(|(order, _)| (order / a) as usize).sum();
    let propose = move |_, order: i64, _: &Divisor| {
        let (least_order, exponents) = &apery[order.rem_euclid(a) as usize];
        let mut exponents = exponents.clone();
        exponents[least] += ((order - least_order) / a).max(0);
        exponents
    };
    (Box::new(propose), genus)
}

/// The proposer of a curve on which the generator `unit` has divisor m(P − Q), given m
/// monomials whose orders differ modulo m at both places. Times the integer powers
/// of the unit, they are a basis of the functions with poles at P and Q only.
pub(crate) fn two_point(generators: &[Generator], base: Vec<Exponents>, unit: usize) -> Proposer {
    let period = base.len() as i64;
    let table = |place| {
        let with_order =
            |exponents: &Exponents| (pole_order(generators, exponents, place), exponents.clone());
        let mut by_residue: Vec<_> = base.iter().map(with_order).collect();
        sort_by(&mut by_residue, |a, b| a.0.rem_euclid(period).cmp(&b.0.rem_euclid(period)));
        by_residue
    };
    let (at_p, at_q) = (table(Place::P), table(Place::Q));
    Box::new(move |place, order, _| {
        let (table, sign) = if place == Place::Q { (&at_q, 1) } else { (&at_p, -1) };
        let (base_order, exponents) = &table[order.rem_euclid(period) as usize];
        let mut exponents = exponents.clone();
        exponents[unit] += sign * (order - base_order) / period;
        exponents
    })
}
