//! Searches, tables and witnesses against each other and against naive versions.

use crate::curves::{hermitian, klein, norm_trace, suzuki, two_point};
use agcodes_semigroups::{Divisor, DivisorClasses, Place, Place::*, Semigroup};
use agcodes_semigroups::{SequenceBound, SequenceOptions, Splits};

/// Curves, each with W + D for all points that are not named places.
fn curves() -> Vec<(DivisorClasses, Divisor)> {
    vec![
        (hermitian(2), two_point(-1, 8)),
        (hermitian(4), two_point(-1, 74)),
        (norm_trace(2, 3), two_point(-1, 48)),
        (suzuki(8), two_point(-1, 90)),
        (klein(), "17Q+8R".parse().unwrap()),
    ]
}

/// One divisor of each class for these degrees, naming every place.
fn divisors(curve: &DivisorClasses, degrees: impl Iterator<Item = i64>) -> Vec<Divisor> {
    let named = curve.places().fold(Divisor::default(), |all, place| all.with(place, 0));
    let of_degree =
        |degree| (0..curve.period() as i64).map(move |a| named + two_point(a, degree - a));
    degrees.flat_map(of_degree).collect()
}

fn l(curve: &DivisorClasses, divisor: Divisor) -> i64 {
    curve.dimension(divisor).unwrap() as i64
}

fn goppa(curve: &DivisorClasses, divisor: Divisor) -> i64 {
    divisor.degree() - 2 * curve.genus() as i64 + 2
}

fn naive_nu(curve: &DivisorClasses, place: Place, first: Divisor, second: Divisor) -> u64 {
    let grows = |f: Divisor, i| l(curve, f.plus(place, i)) > l(curve, f.plus(place, i - 1));
    (-first.degree()..=second.degree() + 1)
        .filter(|&i| grows(first, i) && grows(second, 1 - i))
        .count() as u64
}

/// Checks that the steps prove the value, and stop as soon as they do.
fn check_witness(
    curve: &DivisorClasses,
    start: Divisor,
    sum: Option<Divisor>,
    bound: &SequenceBound,
) {
    let code = |g: Divisor| match sum {
        Some(sum) => l(curve, sum - g) - (l(curve, g) - g.degree() - 1 + curve.genus() as i64),
        None => i64::MAX - l(curve, g),
    };
    let Some(value) = bound.value() else {
        return assert!(code(start) == 0 && bound.steps().is_empty());
    };
    let is_end = |g| code(g) == 0 || goppa(curve, g) >= value as i64;
    let mut divisor = start;
    for step in bound.steps() {
        let (place, split) = (step.place(), step.split());
        assert!(step.divisor() == divisor && !is_end(divisor) && start.names(place));
        assert!(split.places().all(|p| p != place && start.names(p)));
        assert!(split.places().all(|p| (0..curve.period() as i64).contains(&split.coefficient(p))));
        assert_eq!(curve.nu(place, split, divisor - split), Ok(step.nu()));
        assert_eq!(step.skipped(), code(divisor) == code(divisor.plus(place, 1)));
        assert!(step.skipped() || step.nu() >= value);
        divisor = divisor.plus(place, 1);
    }
    assert!(is_end(divisor), "{start}");
}

#[test]
fn nu_counts_pairs_across_word_boundaries() {
    for curve in [hermitian(9), suzuki(32), norm_trace(2, 4)] {
        for degree in -3..4 * curve.genus() as i64 + 3 {
            let (first, second) =
                (two_point(degree % 11, -7), two_point(5, degree + 2 - degree % 11));
            for place in [P, Q] {
                assert_eq!(
                    curve.nu(place, first, second),
                    Ok(naive_nu(&curve, place, first, second))
                );
            }
        }
    }
}

#[test]
fn searches_equal_tables_and_prove_their_values() {
    for (curve, sum) in curves() {
        let plain = SequenceOptions::new();
        let fixed = Splits::Fixed(Divisor::at(P, 2));
        for options in
            [plain, plain.splits(Splits::Trivial), plain.places([P]), plain.splits(fixed)]
        {
            for sum in [None, Some(sum)] {
                let options = sum.map_or(options, |sum| options.coordinates(sum));
                let table = curve.sequence_table(options).unwrap();
                for divisor in divisors(&curve, table.degrees()) {
                    let bound = curve.best_sequence(divisor, options).unwrap();
                    let class = curve.class(divisor).unwrap();
                    assert_eq!(bound.value(), table.get(divisor.degree(), class), "{divisor}");
                    check_witness(&curve, divisor, sum, &bound);
                }
            }
        }
    }
}

#[test]
fn tables_satisfy_the_recursion_of_remark_5() {
    for (curve, _) in curves() {
        let table = curve.sequence_table(SequenceOptions::new()).unwrap();
        let value = |g: Divisor| table.get(g.degree(), curve.class(g).unwrap()).unwrap();
        let splits = divisors(&curve, 0..1);
        for g in divisors(&curve, 0..*table.degrees().end()) {
            let through = |place| {
                let nu = splits.iter().map(|&f| curve.nu(place, f, g - f).unwrap()).max();
                nu.filter(|&nu| nu > 0).unwrap_or(u64::MAX).min(value(g.plus(place, 1)))
            };
            assert_eq!(Some(value(g)), curve.places().map(through).max());
        }
    }
}

#[test]
fn kirfel_pellikaan_is_the_best_constant_choice_and_is_preferred() {
    let options = SequenceOptions::new();
    for (curve, _) in curves() {
        let splits = divisors(&curve, 0..1);
        for divisor in divisors(&curve, 0..4 * curve.genus() as i64) {
            let constant = |place, split| {
                let options = options.places([place]).splits(Splits::Fixed(split));
                curve.best_sequence(divisor, options).unwrap().value()
            };
            let all = curve.places().flat_map(|p| splits.iter().map(move |&f| constant(p, f)));
            let bound = curve.kirfel_pellikaan(divisor, options).unwrap();
            assert_eq!(Some(bound.value()), all.max());
            check_witness(&curve, divisor, None, &bound);
            let best = curve.best_sequence(divisor, options).unwrap();
            assert!(best.value() > bound.value() || best == bound, "{divisor}");
        }
    }
}

#[test]
fn one_named_place_gives_the_feng_rao_distance() {
    let semigroup = Semigroup::from_generators(&[8, 10, 12, 13]).unwrap();
    let count = |degree, _| semigroup.elements().take_while(|&x| x <= degree as u64).count();
    for curve in [suzuki(8), DivisorClasses::new(14, 1, &[(Q, 0)], count).unwrap()] {
        for m in -1..70 {
            let divisor = Divisor::at(Q, m);
            let bound = curve.best_sequence(divisor, SequenceOptions::new()).unwrap();
            assert_eq!(bound.value(), semigroup.order_bound((m + 1) as u64).ok());
            check_witness(&curve, divisor, None, &bound);
        }
    }
}

#[test]
fn extreme_degrees_take_no_walk() {
    let line = DivisorClasses::new(0, 1, &[(P, 1), (Q, 0)], |_, _| 0).unwrap();
    let huge = Divisor::MAX_COEFFICIENT;
    for curve in [suzuki(8), line] {
        let (low, high) = (two_point(3, -huge), two_point(huge, huge));
        let bound = curve.best_sequence(low, SequenceOptions::new()).unwrap();
        assert_eq!(bound.value(), Some(1));
        check_witness(&curve, two_point(3, -4), None, &bound);
        assert_eq!(curve.floor_bound(low), Ok(None));
        let bound = curve.best_sequence(high, SequenceOptions::new()).unwrap();
        assert_eq!((bound.value(), bound.steps()), (Some(goppa(&curve, high) as u64), &[][..]));
        assert_eq!(curve.floor_bound(high).unwrap().map(|floor| floor.value()), bound.value());
    }
}

/// The largest deg Z that suits A and B, by growing Z on `places` one place at a time.
fn naive_gain(curve: &DivisorClasses, a: Divisor, b: Divisor, places: &[Place]) -> i64 {
    let grow = |(index, &place): (usize, &Place)| {
        let (less, more) = (a.plus(place, -1), b.plus(place, 1));
        let suits = l(curve, less) == l(curve, a) && l(curve, more) == l(curve, b);
        suits.then(|| 1 + naive_gain(curve, less, more, &places[index..]))
    };
    places.iter().enumerate().filter_map(grow).max().unwrap_or(0)
}

fn check_floor(curve: &DivisorClasses, g: Divisor, parts: &[Divisor]) -> Option<u64> {
    let places: Vec<Place> = g.places().collect();
    let gain = parts.iter().map(|&a| naive_gain(curve, a, g - a, &places)).max().unwrap();
    let expected = u64::try_from(goppa(curve, g) + gain).ok().filter(|&value| value > 0);
    let bound = curve.floor_bound(g).unwrap();
    assert_eq!(bound.map(|bound| bound.value()), expected, "{g}");
    if let Some(bound) = bound {
        let (a, b, z) = (bound.a(), bound.b(), bound.z());
        assert_eq!((a + b, z.degree()), (g, gain));
        assert!(z.places().all(|place| g.names(place) && z.coefficient(place) > 0));
        assert_eq!((l(curve, a - z), l(curve, b + z)), (l(curve, a), l(curve, b)));
    }
    expected
}

#[test]
fn floor_bounds_equal_a_naive_search() {
    for curve in [hermitian(4), norm_trace(2, 3), klein()] {
        let table = curve.floor_table().unwrap();
        let degrees = -3..2 * curve.genus() as i64 + 2;
        let parts = divisors(&curve, degrees.clone());
        for g in divisors(&curve, table.degrees()) {
            assert_eq!(
                table.get(g.degree(), curve.class(g).unwrap()),
                check_floor(&curve, g, &parts)
            );
        }
        for place in curve.places() {
            let parts: Vec<_> = degrees.clone().map(|m| Divisor::at(place, m)).collect();
            for m in -3..4 * curve.genus() as i64 {
                check_floor(&curve, Divisor::at(place, m), &parts);
            }
        }
    }
}
