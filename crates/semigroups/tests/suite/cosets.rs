//! The coset bounds, against their definitions in terms of l(G) alone.

use std::collections::BTreeMap;

use agcodes_semigroups::{
    Divisor, DivisorClasses,
    Place::{self, *},
    SequenceOptions,
    internal::{CosetBounds, CosetStep, CosetSteps},
};

use crate::curves::*;

struct Naive<'a> {
    curve: &'a DivisorClasses,
    steps: CosetSteps,
    known: BTreeMap<(i64, usize), u64>,
}

fn grows(curve: &DivisorClasses, from: Divisor, place: Place) -> bool {
    curve.dimension(from.plus(place, 1)).unwrap() > curve.dimension(from).unwrap()
}

/// Whether the rise from `from` counts for the dual code of `divisor`.
fn counts(
    curve: &DivisorClasses,
    divisor: Divisor,
    set: &[Place],
    from: Divisor,
    place: Place,
) -> bool {
    set.contains(&place)
        && grows(curve, from, place)
        && grows(curve, divisor - from.plus(place, 1), place)
}

fn goppa(curve: &DivisorClasses, divisor: Divisor) -> u64 {
    (divisor.degree() + 2 - 2 * curve.genus() as i64).max(1) as u64
}

impl Naive<'_> {
    fn count(&self, divisor: Divisor, set: &[Place]) -> u64 {
        let curve = self.curve;
        if !set.iter().all(|&place| grows(curve, divisor, place)) {
            return u64::MAX;
        }
        let mut best = vec![0; curve.period()];
        for degree in -1..=divisor.degree() {
            let mut next = vec![0; curve.period()];
            for from in (0..curve.period() as i64).map(|a| two_point(a, degree - a)) {
                for place in curve.places() {
                    let count = best[curve.class(from).unwrap()]
                        + u64::from(counts(curve, divisor, set, from, place));
                    let entry = &mut next[curve.class(from.plus(place, 1)).unwrap()];
                    *entry = count.max(*entry);
                }
            }
            best = next;
        }
        best.into_iter().max().unwrap()
    }

    fn bound(&mut self, divisor: Divisor) -> u64 {
        let key = (divisor.degree(), self.curve.class(divisor).unwrap());
        if divisor.degree() > 4 * self.curve.genus() as i64 {
            return goppa(self.curve, divisor);
        }
        if !self.known.contains_key(&key) {
            let places: Vec<Place> = self.curve.places().collect();
            let mut best = 0;
            for bits in 1usize..1 << places.len() {
                let set: Vec<Place> =
                    (0..places.len()).filter(|i| bits >> i & 1 == 1).map(|i| places[i]).collect();
                if set.len() == 1 || self.steps == CosetSteps::AnyPlaces {
                    let onward =
                        set.iter().map(|&place| self.bound(divisor.plus(place, 1))).min().unwrap();
                    best = best.max(onward.min(self.count(divisor, &set)));
                }
            }
            self.known.insert(key, best);
        }
        self.known[&key]
    }
}

/// Follows a witness as a reader would.
fn check_witness(curve: &DivisorClasses, start: Divisor, steps: &[CosetStep], value: u64) {
    let node = |divisor: Divisor| (divisor.degree(), curve.class(divisor).unwrap());
    let is_covered = |divisor| {
        goppa(curve, divisor) >= value
            || steps.iter().any(|step| node(step.divisor) == node(divisor))
    };
    assert!(is_covered(start));
    for CosetStep { divisor, places, path } in steps {
        assert!(places.iter().all(|&place| is_covered(divisor.plus(place, 1))));
        let Some(path) = path else {
            assert!(!places.iter().all(|&place| grows(curve, *divisor, place)));
            continue;
        };
        let (mut from, mut count) = (path.start, 0);
        for &place in &path.rises {
            count += u64::from(counts(curve, *divisor, places, from, place));
            from = from.plus(place, 1);
        }
        assert!(count == path.count && count >= value, "{divisor}");
    }
}

#[test]
fn the_search_and_the_table_follow_the_definitions() {
    let mut gains = 0;
    for curve in [hermitian(3), hermitian(4), klein(), suzuki(8)] {
        let named = curve.places().fold(Divisor::default(), |all, place| all.with(place, 0));
        for steps in [CosetSteps::OnePlace, CosetSteps::AnyPlaces] {
            let (table, mut naive) = (
                curve.coset_table(steps).unwrap(),
                Naive { curve: &curve, steps, known: BTreeMap::new() },
            );
            for degree in table.degrees() {
                for divisor in
                    (0..curve.period() as i64).map(|a| named.with(P, a).with(Q, degree - a))
                {
                    let found = curve.coset_bound(divisor, steps).unwrap();
                    assert_eq!(found.value, naive.bound(divisor), "{divisor}, {steps:?}");
                    assert_eq!(table.get(degree, curve.class(divisor).unwrap()), Some(found.value));
                    check_witness(&curve, divisor, &found.steps, found.value);
                    let beelen = curve
                        .best_sequence(divisor, SequenceOptions::new())
                        .unwrap()
                        .value()
                        .unwrap();
                    assert!(found.value >= beelen, "{divisor}");
                    gains += usize::from(found.value > beelen);
                }
            }
        }
    }
    assert!(gains > 0, "no code needed a bent path");
}

#[test]
fn a_long_chain_of_steps_fits_a_small_stack() {
    let curve = hermitian(27);
    let divisor = Divisor::default().with(P, 1).with(Q, 1);
    let search = move || curve.coset_bound(divisor, CosetSteps::OnePlace).unwrap();
    let thread = std::thread::Builder::new().stack_size(48 << 10).spawn(search).unwrap();
    let found = thread.join().unwrap();
    // The only check is the constant, and the Goppa bound is as good only from degree 2g on.
    assert_eq!((found.value, found.steps.len()), (2, 27 * 26 - 2));
}
