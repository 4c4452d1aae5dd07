//! Numerical semigroups against GAP's NumericalSgps and against the definitions.

use crate::reference::{gap_semigroups, int, list, numbers, papers};
use agcodes_semigroups::{Error, Semigroup};
use serde_json::json;

/// Every semigroup up to `genus`, by removing generators above the largest gap.
pub fn all_up_to(genus: u64) -> Vec<Semigroup> {
    let mut all = vec![Semigroup::from_gaps(&[]).unwrap()];
    let mut index = 0;
    while let Some(parent) = all.get(index).filter(|s| s.genus() < genus).cloned() {
        for &generator in parent.minimal_generators() {
            if generator >= parent.conductor() {
                let gaps: Vec<u64> = parent.gaps().chain([generator]).collect();
                all.push(Semigroup::from_gaps(&gaps).unwrap());
            }
        }
        index += 1;
    }
    all
}

fn generated(generators: &[u64]) -> Semigroup {
    Semigroup::from_generators(generators).unwrap()
}

#[test]
fn invariants_equal_those_of_gap() {
    for expected in list(&gap_semigroups()) {
        let s = generated(&numbers(&expected["generators"]));
        let found = json!({
            "generators": expected["generators"],
            "minimal_generators": s.minimal_generators(),
            "genus": s.genus(),
            "conductor": s.conductor(),
            "gaps": s.gaps().collect::<Vec<_>>(),
            "apery": s.apery_set(),
            "symmetric": s.is_symmetric(),
            "arf": s.is_arf(),
            "telescopic": s.is_telescopic(),
            "acute": s.is_acute(),
            "arf_closure_generators": s.arf_closure().to_semigroup().unwrap().minimal_generators(),
            "feng_rao_distance": s.order_bounds().unwrap(),
        });
        assert_eq!(&found, expected);
    }
}

#[test]
fn semigroups_are_counted_by_genus() {
    let (all, data) = (all_up_to(12), papers("arf"));
    for genus in 1..=12 {
        let level = all.iter().filter(|s| s.genus() == genus);
        assert_eq!(data["semigroups_by_genus"][genus.to_string()], level.clone().count());
        assert_eq!(
            data["arf_semigroups_by_genus"][genus.to_string()],
            level.filter(|s| s.is_arf()).count()
        );
    }
}

#[test]
fn bounds_equal_their_definitions() {
    for s in all_up_to(12) {
        let a_set =
            |n: u64| (0..=n).filter(|&x| s.contains(x) && s.contains(n - x)).collect::<Vec<_>>();
        let top = 2 * s.conductor() + 3;
        let counts: Vec<u64> = (0..=top + 2 * s.genus()).map(|n| a_set(n).len() as u64).collect();
        let bound = |from: u64| *counts[from as usize..].iter().filter(|&&c| c > 0).min().unwrap();
        for n in 0..top {
            assert_eq!((s.a_set(n), s.a_count(n)), (Ok(a_set(n)), counts[n as usize]));
            assert_eq!(s.order_bound(n), Ok(bound(n)));
            let redundancy = counts.iter().filter(|count| (1..n).contains(count)).count();
            assert_eq!(s.improved_redundancy(n), Ok(redundancy as u64), "{s} {n}");
        }
        let elements = (1..=2 * s.conductor()).filter(|&m| s.contains(m));
        assert_eq!(s.order_bounds(), Ok(elements.map(|m| (m, bound(m))).collect()));
        for q in [2, 3, 4] {
            let covered = |x| (1..=x / q).any(|h| s.contains(h) && s.contains(x - q * h));
            let outside = (0..top + q * s.multiplicity()).filter(|&x| s.contains(x) && !covered(x));
            assert_eq!(s.geil_matsumoto_bound(q), Ok(outside.count() as u64 + 1));
        }
    }
}

fn is_telescopic_sequence(order: &[u64]) -> bool {
    let [rest @ .., last] = order else {
        return true;
    };
    let Some(d) =
        (1..100).rev().find(|d| rest.iter().all(|a| a % d == 0)).filter(|_| !rest.is_empty())
    else {
        return true;
    };
    let reduced: Vec<u64> = rest.iter().map(|a| a / d).collect();
    generated(&reduced).contains(*last) && is_telescopic_sequence(&reduced)
}

fn has_telescopic_order(order: &mut [u64], fixed: usize) -> bool {
    if fixed == order.len() {
        return is_telescopic_sequence(order);
    }
    (fixed..order.len()).any(|other| {
        order.swap(fixed, other);
        let found = has_telescopic_order(order, fixed + 1);
        order.swap(fixed, other);
        found
    })
}

#[test]
fn telescopic_tests_equal_the_definition() {
    let larger = (9..40).flat_map(|a| (a..40).map(move |b| [8, 12, a, b]));
    let larger = larger.filter_map(|generators| Semigroup::from_generators(&generators).ok());
    for s in all_up_to(12).into_iter().chain(larger) {
        let mut generators = s.minimal_generators().to_vec();
        assert_eq!(s.is_telescopic(), is_telescopic_sequence(&generators), "{s}");
        match s.telescopic_order() {
            Some(order) => assert!(is_telescopic_sequence(&order) && generated(&order) == s),
            None => {
                assert!(generators.len() > 4 || !has_telescopic_order(&mut generators, 0), "{s}")
            }
        }
    }
}

#[test]
fn point_bounds_meet_known_curves() {
    for case in list(&papers("point_bounds")["cases"]) {
        let (s, q) = (generated(&numbers(&case["pole_orders"])), int(&case["field"]) as u64);
        assert_eq!(case["geil_matsumoto_bound"], s.geil_matsumoto_bound(q).unwrap());
        assert_eq!(case["geil_matsumoto_bound"], s.lewittes_bound(q).unwrap());
    }
    // The Klein quartic over GF(8) and the Hermitian curves meet Serre's bound.
    assert_eq!(generated(&[3, 5, 7]).hasse_weil_serre_bound(8), Ok(24));
    assert_eq!(generated(&[16, 17]).hasse_weil_serre_bound(256), Ok(4097));
    for q in [0, 1, 6, u64::MAX] {
        assert!(generated(&[2, 3]).lewittes_bound(q).is_err());
    }
}

#[test]
fn large_genus_costs_nothing() {
    let s = generated(&[253363, 4, 234949, 180738, u64::MAX]);
    assert_eq!(s.apery_set(), [0, 234949, 180738, 253363]);
    assert!(s.contains(180742) && !s.contains(253359));
    for (m, bound) in s.order_bounds().unwrap().into_iter().step_by(997) {
        assert_eq!(s.order_bound(m), Ok(bound));
    }
    let s = generated(&[2, (1 << 40) - 1]);
    assert!(s.is_arf() && s.is_telescopic() && s.is_acute());
    assert_eq!(s.improved_redundancy(1 << 30), Ok(3 * (1 << 29) - 2));
    assert!(matches!(s.order_bounds(), Err(Error::TooLarge { .. })));
    assert!(matches!(s.a_set(u64::MAX), Err(Error::TooLarge { .. })));
}

#[test]
fn bad_input_is_refused() {
    let refusal = |generators: &[u64]| Semigroup::from_generators(generators).unwrap_err();
    assert_eq!(refusal(&[6, 9, 0]), Error::CommonDivisor(3));
    assert_eq!(refusal(&[0]), Error::NoGenerator);
    assert!(matches!(refusal(&[4000000007, 4000000009]), Error::TooLarge { .. }));
    assert!(matches!(refusal(&[2, u64::MAX]), Error::TooLarge { .. }));
    assert_eq!(Semigroup::from_gaps(&[1, u64::MAX]), Err(Error::NotAGap(u64::MAX)));
    assert_eq!(Semigroup::from_gaps(&[2]), Err(Error::NotAGap(2)));
    assert!(Semigroup::from_gaps(&[0]).is_err());
    assert!(generated(&[10000, 10001]).order_bound(5).is_err());
}
