//! Every bound of one code.
//!
//! A code on a curve is, or lies within, the evaluation code of a divisor or its dual, and
//! takes that code's bounds. Shortening and passing to a subfield keep a bound, and each punctured
//! symbol lowers it by 1.

use alloc::{vec, vec::Vec};

use agcodes_codes::{
    AnyCode, Duality, Ordered, curve::CurveCode, cut::Cut, internal::DesignInternals,
};
use agcodes_gf::{kernels::Element, sorting};
use agcodes_semigroups::{Divisor, Place};

use crate::{
    Bound, Family, Member, Rule, Witness,
    bound::Proof,
    rules::{goppa, order},
};

/// Every bound that applies to a code. `Code::bounds` makes it, and has an example.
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

impl Bounds {
    fn with_order<E: Element>(order: Proof, code: &AnyCode<E>, cut: Cut) -> Self {
        let mut bounds = Self {
            list: vec![Bound { rule: Rule::Order, proof: order }],
            skipped: Vec::new(),
            best: 0,
            singleton: code.length() - code.dimension() - cut.puncture + 1,
            is_exact: false,
        };
        let on_curve = code.voting_code().on_curve();
        if let Some((divisor, duality)) =
            on_curve.and_then(|code| Some((code.divisor()?, code.duality())))
        {
            // The other rules need the dimensions of all divisors on the same places.
            let proof = goppa::of_any_divisor(divisor, code.length(), duality);
            bounds.list.push(Bound { rule: Rule::Goppa, proof });
        } else if let Some(on_curve) = on_curve {
            let enclosure = Enclosure::of(on_curve);
            let has_true_distance = bounds.ask_every_rule(&enclosure.family, enclosure.member);
            bounds.is_exact =
                has_true_distance && enclosure.is_whole && cut.is_none() && code.source().is_none();
        }
        let punctured =
            |Bound { rule, proof }| Bound { rule, proof: proof.punctured(cut.puncture) };
        bounds.list = bounds.list.into_iter().map(punctured).collect();
        sorting::sort_by(&mut bounds.list, |a, b| a.rule.cmp(&b.rule));

        // What the decoder reaches is a bound too, though it has no rule of its own.
        let decodable = code.decodable_distance().saturating_sub(cut.puncture).max(1);
        bounds.best = if code.dimension() == cut.shorten {
            bounds.singleton
        } else {
            bounds.iter().map(Bound::value).fold(decodable as i64, i64::max) as usize
        };
        bounds.is_exact |= bounds.best == bounds.singleton;
        bounds
    }

    /// Adds all bounds but the order bound. Returns whether one is the member's true distance.
    fn ask_every_rule(&mut self, family: &Family, member: Member) -> bool {
        let mut has_true_distance = false;
        for &rule in Rule::ALL.iter().filter(|&&rule| rule != Rule::Order) {
            let Some(mut prover) = rule.prover(family) else { continue };
            let answer = match prover.repeats(family) {
                Some(earlier) if self.skipped.contains(&earlier) => Err(()),
                Some(earlier) => Ok(self.get(earlier).map(|bound| bound.proof.clone())),
                None => prover.prove(family, member).map_err(drop),
            };
            match answer {
                Ok(Some(proof)) => {
                    has_true_distance |= prover.gives_true_distance();
                    self.list.push(Bound { rule, proof });
                }
                Ok(None) => {}
                Err(()) => self.skipped.push(rule),
            }
        }
        has_true_distance
    }
}

/// How the other crates compute the bounds of a code.
#[easy_ext::ext(BoundsInternals)]
pub impl Bounds {
    /// The bounds of a code, once it is cut.
    fn of<E: Element>(code: &AnyCode<E>, cut: Cut) -> Self {
        Self::with_order(order::of_code(code, order::along_own_basis), code, cut)
    }

    /// The best of them. It spares the search for the order bound's witness.
    fn best_of<E: Element>(code: &AnyCode<E>, cut: Cut) -> usize {
        let bare = |code: &dyn Ordered<E>| Proof::new(code.order_bound() as i64, Witness::Trivial);
        Self::with_order(order::of_code(code, bare), code, cut).best
    }
}

/// The smallest code of a divisor, or dual of one, that holds a given code.
struct Enclosure {
    family: Family,
    member: Member,
    /// Whether the two are equal, and on all points but one.
    is_whole: bool,
}

impl Enclosure {
    fn of<E: Element>(code: &CurveCode<E>) -> Self {
        let curve = code.curve();
        let footprint = code.footprint();
        let chosen = code.chosen();
        let n = footprint.len();
        let dual = code.duality() == Duality::Dual;

        // An improved code's choice has holes. Filling them enlarges a primary code, and a dual
        // code grows if it drops its checks past the first hole.
        let first_unchosen = chosen.iter().position(|&chosen| !chosen).unwrap_or(n);
        let after_chosen = chosen.iter().rposition(|&chosen| chosen).map_or(0, |last| last + 1);
        let rank = if dual { first_unchosen } else { after_chosen };
        let last_degree = rank.checked_sub(1).map_or(-1, |last| footprint[last] as i64);
        let mut divisor = code.design().divisor().unwrap_or(Divisor::at(Place::Q, last_degree));

        // A place that a choice of points leaves out may join the divisor, with coefficient 0. For
        // an evaluation code that pays only if no other point is missing.
        let used: Vec<_> =
            code.points().iter().filter_map(|&i| curve.points()[i].place()).collect();
        let unused = curve.places().filter(|place| !used.contains(place));
        let widest = unused.fold(divisor, |divisor, place| divisor.plus(place, 0));
        if dual || n + widest.places().count() == curve.points().len() {
            divisor = widest;
        }
        Self {
            family: Family::new(curve, divisor, footprint),
            member: Member { divisor, dual, rank },
            is_whole: first_unchosen == after_chosen && n + 1 == curve.points().len(),
        }
    }
}
