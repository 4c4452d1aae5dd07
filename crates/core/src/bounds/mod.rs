//! Lower bounds on the minimum distance of a code.
//!
//! A code on a curve is, or lies within, the evaluation code of a divisor or its dual, and
//! takes that code's bounds. Shortening keeps a bound, and each punctured symbol lowers it by 1.

mod closed_forms;
mod family;
mod order;
mod rule;
mod witness;

use alloc::vec::Vec;
use core::num::NonZeroUsize;

use agcodes_curves::Curve;
use agcodes_semigroups::{Divisor, Place};
#[doc(hidden)]
pub use family::{Family, Member};
pub use rule::Rule;
pub use witness::Witness;

use crate::{Code, Design, engine::either, recipe::Source};

/// One lower bound on a code's minimum distance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    rule: Rule,
    value: i64,
    lost: usize,
    witness: Witness,
}

impl Bound {
    fn new(rule: Rule, value: i64, witness: Witness) -> Self {
        Self { rule, value, lost: 0, witness }
    }

    /// The bound for the same code without `count` of its positions.
    fn punctured(self, count: usize) -> Self {
        Self { value: self.value - count as i64, lost: self.lost + count, ..self }
    }

    /// The result that gives the bound.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The bound. It says nothing if it is below 2, and may be negative.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// What proves the bound [`value`](Self::value) + [`lost`](Self::lost).
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// The number of positions that the witness's code has and this one lacks, each costing 1:
    /// punctured symbols, and points left out of an evaluation code.
    pub fn lost(&self) -> usize {
        self.lost
    }
}

/// Every bound that applies to a code. [`Code::bounds`] makes it, and has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    list: Vec<Bound>,
    skipped: Vec<Rule>,
    best: usize,
    singleton: usize,
    is_exact: bool,
}

impl Bounds {
    /// The largest bound, at least 1; n + 1 if k is 0.
    pub fn best(&self) -> usize {
        self.best
    }

    /// One bound, unless it does not apply or was [skipped](Self::skipped).
    pub fn get(&self, rule: Rule) -> Option<&Bound> {
        self.list.iter().find(|bound| bound.rule == rule)
    }

    /// The bounds that apply, in the order of [`Rule::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = &Bound> {
        self.list.iter()
    }

    /// The bounds that would have been too much work. They are the same on every machine.
    pub fn skipped(&self) -> &[Rule] {
        &self.skipped
    }

    /// n + 1 − k − [`best`](Self::best), which the true Singleton defect does not exceed.
    pub fn singleton_defect(&self) -> usize {
        self.singleton - self.best
    }

    /// Whether [`best`](Self::best) is known to be the true distance: it meets the Singleton
    /// bound, or a theorem on Hermitian or Castle codes gives the distance.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }
}

/// Distance bounds.
impl Code {
    /// The best known lower bound on the minimum distance; n + 1 if k is 0. It is
    /// [`Bounds::best`], computed on first use.
    pub fn distance(&self) -> usize {
        let compute = || {
            let best = self.collect_bounds(Witness::Trivial).best;
            NonZeroUsize::new(best).unwrap_or(NonZeroUsize::MIN)
        };
        self.0.distance.get_or_init(compute).get()
    }

    /// Every lower bound on the minimum distance that applies, each with its witness.
    ///
    /// ```
    /// # use agcodes_core::{Code, bounds::Rule};
    /// // From Table 1 of Beelen, The order bound for general algebraic geometric codes.
    /// let bounds = "suzuki:q=8,G=P+27Q,dual".parse::<Code>()?.bounds();
    /// let value = |rule| bounds.get(rule).map(|bound| bound.value());
    /// assert_eq!([Rule::Goppa, Rule::Floor, Rule::Unsplit].map(value), [2, 4, 7].map(Some));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn bounds(&self) -> Bounds {
        self.collect_bounds(either!(&self.0.engine, engine => order::witness(&*engine.code)))
    }

    fn collect_bounds(&self, order_witness: Witness) -> Bounds {
        let (order, decodable) = either!(&self.0.engine, engine => {
            (engine.code.order_bound(), engine.code.decodable_distance())
        });
        let (mut list, mut skipped) = (Vec::new(), Vec::new());
        list.push(Bound::new(Rule::Order, order as i64, order_witness));
        let mut has_formula = false;
        if let Some((family, member, is_whole)) = self.enclosing_code() {
            for &rule in Rule::ALL.iter().filter(|&&rule| rule != Rule::Order) {
                // One place leaves no choice of sequence or split.
                let repeats =
                    family.is_one_point() && matches!(rule, Rule::Unsplit | Rule::KirfelPellikaan);
                if repeats && skipped.contains(&Rule::Beelen) {
                    skipped.push(rule);
                } else if repeats {
                    let beelen = list.iter().find(|bound| bound.rule == Rule::Beelen).cloned();
                    list.extend(beelen.map(|bound| Bound { rule, ..bound }));
                } else {
                    match family.bound(rule, member) {
                        Ok(bound) => list.extend(bound),
                        Err(_) => skipped.push(rule),
                    }
                }
            }
            let is_formula = |bound: &Bound| matches!(bound.rule, Rule::Hermitian | Rule::Castle);
            has_formula = is_whole && !self.is_cut() && list.iter().any(is_formula);
        }
        let puncture = self.0.recipe.puncture;
        let mut list: Vec<_> = list.into_iter().map(|bound| bound.punctured(puncture)).collect();
        list.sort_by_key(|bound| bound.rule);
        let singleton = self.n() + 1 - self.k();
        let least = decodable.saturating_sub(puncture).max(1) as i64;
        let best = match self.k() {
            0 => singleton,
            _ => list.iter().map(Bound::value).fold(least, i64::max) as usize,
        };
        Bounds { list, skipped, best, singleton, is_exact: has_formula || best == singleton }
    }

    /// The smallest code of a divisor that holds this code before any cut, and whether the two
    /// are equal and on all points but one.
    fn enclosing_code(&self) -> Option<(Family, Member, bool)> {
        let (curve, dual) = (self.curve()?, self.is_dual());
        let (footprint, chosen) = either!(&self.0.engine, engine => {
            (engine.code.on_curve()?.footprint(), engine.code.chosen())
        });
        let n = footprint.len();
        let first_unchosen = chosen.iter().position(|&chosen| !chosen).unwrap_or(n);
        let after_chosen = chosen.iter().rposition(|&chosen| chosen).map_or(0, |last| last + 1);
        let rank = if dual { first_unchosen } else { after_chosen };
        let divisor = match self.design() {
            Design::Divisor(divisor) => divisor,
            _ => Divisor::at(Place::Q, rank.checked_sub(1).map_or(-1, |i| footprint[i] as i64)),
        };
        let widest = self.name_unused_places(curve, divisor);
        // For an evaluation code a further place pays only if no other point is missing.
        let is_complete = n + widest.places().count() == curve.points().len();
        let divisor = if dual || is_complete { widest } else { divisor };
        let is_whole = first_unchosen == after_chosen && n + 1 == curve.points().len();
        Some((Family::new(curve, divisor, footprint), Member { divisor, dual, rank }, is_whole))
    }

    /// Adds, with coefficient 0, the places that a choice of points leaves out.
    fn name_unused_places(&self, curve: &Curve, divisor: Divisor) -> Divisor {
        let Source::Curve(_, Some(choice)) = &self.0.recipe.source else { return divisor };
        let coordinates = self.0.recipe.coordinates(curve, Some(choice)).unwrap_or_default();
        let used: Vec<_> = coordinates.iter().filter_map(|&i| curve.points()[i].place()).collect();
        let unused = curve.places().filter(|place| !used.contains(place));
        unused.fold(divisor, |divisor, place| divisor.plus(place, 0))
    }
}
