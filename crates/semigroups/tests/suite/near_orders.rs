//! Two-point semigroups and d_NORD.

use crate::curves::{hermitian, klein, suzuki, two_point};
use crate::reference::{entries, int, numbers, papers};
use agcodes_semigroups::{Error, Place::*, TwoPointSemigroup};

fn from_reference(case: &serde_json::Value) -> TwoPointSemigroup {
    let sigma = entries(&case["sigma_of_gaps"]).map(|(i, s)| (i.parse().unwrap(), int(s) as u64));
    TwoPointSemigroup::from_sigma(&sigma.collect::<Vec<_>>()).unwrap()
}

#[test]
fn bounds_equal_the_reference() {
    for (_, case) in entries(&papers("near_orders")["cases"]) {
        let semigroup = from_reference(case);
        for (m, table) in entries(&case["tables"]) {
            let m = m.parse().unwrap();
            for (count, r) in numbers(&table["N_counts_from_r_0"]).into_iter().zip(0..) {
                assert_eq!(semigroup.pair_count(r, m), Ok(count));
                assert_eq!(semigroup.pairs(r, m).unwrap().count() as u64, count);
            }
            for (value, l) in numbers(&table["d_nord_from_l_0"]).into_iter().zip(0..) {
                let bound = semigroup.near_order_bound(l, m).unwrap();
                assert!(bound.value() == value && bound.witness() >= l);
                assert_eq!(semigroup.pair_count(bound.witness(), m), Ok(value));
            }
        }
    }
}

#[test]
fn curves_give_the_reference_semigroups() {
    let cases = &papers("near_orders")["cases"];
    for (name, curve) in [
        ("hermitian q=2", hermitian(2)),
        ("hermitian q=4", hermitian(4)),
        ("suzuki q=8", suzuki(8)),
        ("klein (P,Q)", klein()),
    ] {
        let semigroup = TwoPointSemigroup::from_classes(&curve, P, Q).unwrap();
        assert_eq!(semigroup, from_reference(&cases[name]));
        let l = |a, b| curve.dimension(two_point(a, b)).unwrap();
        for (a, b) in (0..900).map(|i| (i % 30, i / 30)) {
            let exact = l(a, b) > l(a - 1, b) && l(a, b) > l(a, b - 1);
            assert_eq!(semigroup.contains(a as u64, b as u64), exact);
        }
    }
    let swapped = TwoPointSemigroup::from_classes(&klein(), Q, P);
    assert_eq!(swapped, Ok(from_reference(&cases["klein (Q,P)"])));
}

#[test]
fn bad_input_is_refused() {
    let not_closed = [(1, 1), (2, 3), (3, 2)];
    for pairs in
        [&[(0, 1)][..], &[(1, u64::MAX)], &[(1, 1), (2, 1)], &[(2, 1), (3, 2)], &not_closed]
    {
        assert!(matches!(TwoPointSemigroup::from_sigma(pairs), Err(Error::ImpossibleSigma { .. })));
    }
    assert_eq!(TwoPointSemigroup::from_classes(&klein(), P, P), Err(Error::RepeatedPlace(P)));
    assert!(TwoPointSemigroup::from_classes(&hermitian(2), P, R).is_err());
    let semigroup = TwoPointSemigroup::from_classes(&klein(), P, Q).unwrap();
    assert!(semigroup.near_order_bound(5, 3).is_err());
    assert!(semigroup.near_order_bound(u64::MAX, 4).is_err());
}
