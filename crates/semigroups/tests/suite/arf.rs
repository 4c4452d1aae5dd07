//! The closed forms for Arf semigroups against the general methods and the paper.

use crate::numerical::all_up_to;
use crate::reference::{entries, int, numbers, papers};
use agcodes_semigroups::{ArfSemigroup, Semigroup};

/// Adds 2x − y for elements x ≥ y until nothing changes (Proposition 2.3).
fn naive_closure(s: &Semigroup) -> Semigroup {
    let mut gaps: Vec<u64> = s.gaps().collect();
    loop {
        let before = gaps.len();
        let small: Vec<u64> = (0..s.conductor()).filter(|x| !gaps.contains(x)).collect();
        gaps.retain(|gap| !small.iter().any(|x| x < gap && small.iter().any(|y| y + gap == 2 * x)));
        if gaps.len() == before {
            return Semigroup::from_gaps(&gaps).unwrap();
        }
    }
}

#[test]
fn closed_forms_hold_exactly_for_arf_semigroups() {
    for s in all_up_to(12) {
        let arf = s.arf_closure();
        assert_eq!(arf.to_semigroup(), Ok(naive_closure(&s)));
        let top = 2 * s.conductor() + 5;
        let rho: Vec<u64> = s.elements().take(top as usize).collect();
        let stable = |d: u64| s.improved_redundancy(d) == Ok(rho[(d as usize - 1) / 2] + d / 2);
        assert_eq!((1..top).all(stable), s.is_arf());
        for n in (0..top).filter(|_| s.is_arf()) {
            let wide = u128::from(n);
            assert_eq!(arf.order_bound(wide), s.order_bound(n).map(u128::from));
            assert_eq!(arf.improved_redundancy(wide), s.improved_redundancy(n).map(u128::from));
            let distance = s.order_bound(rho[n as usize]).unwrap();
            assert_eq!(arf.order_bound_for_checks(wide), Ok(distance.into()));
            let spared = rho[..n as usize].iter().filter(|&&x| s.a_count(x) >= distance);
            assert_eq!(arf.dimension_gain(wide), Ok(spared.count() as u128));
        }
    }
}

#[test]
fn inductive_semigroups_equal_their_definition() {
    fn contains(stages: &[(u128, u128)], x: u128) -> bool {
        let [earlier @ .., (a, b)] = stages else {
            return true;
        };
        x >= a * b || (x.is_multiple_of(*a) && contains(earlier, x / a))
    }
    let stage = |code: u128| (code % 3 + 1, code / 3 % 7 + 1);
    for stages in (0..21 * 21 * 21).map(|code| [stage(code), stage(code / 21), stage(code / 441)]) {
        let arf = ArfSemigroup::inductive(&stages).unwrap();
        let gaps: Vec<u64> = (0..22).filter(|&x| !contains(&stages, x.into())).collect();
        assert_eq!(arf, Semigroup::from_gaps(&gaps).unwrap().arf_closure(), "{stages:?}");
        assert_eq!(arf.genus(), gaps.len() as u128);
    }
}

#[test]
fn tower_equals_the_reference() {
    for (name, case) in entries(&papers("tower")["cases"]) {
        let tower = ArfSemigroup::garcia_stichtenoth(
            name[2..3].parse().unwrap(),
            name[6..].parse().unwrap(),
        )
        .unwrap();
        let rank = tower.conductor_rank();
        let expected = ["conductor", "genus", "r"].map(|key| int(&case[key]) as u128);
        assert_eq!([tower.conductor(), tower.genus(), rank], expected);
        let elements: Result<Vec<_>, _> = (0..rank).map(|i| tower.element(i)).collect();
        assert_eq!(elements, Ok(numbers(&case["elements_to_conductor"])));
        let breakpoints: Result<Vec<_>, _> =
            (1..rank).map(|i| tower.order_bound_breakpoint(i)).collect();
        assert_eq!(breakpoints, Ok(numbers(&case["l_i"])));
        for (count, distance) in numbers(&case["R_d_counts_from_d_1"]).into_iter().zip(1..) {
            assert_eq!(tower.improved_redundancy(distance), Ok(count));
        }
    }
}

#[test]
fn high_levels_have_the_known_genus() {
    for (q, highest) in [(2, 126), (3, 79), (16, 31)] {
        for level in 1..=highest {
            let tower = ArfSemigroup::garcia_stichtenoth(q, level).unwrap();
            let factor = |exponent| u128::from(q).pow(exponent) - 1;
            assert_eq!(tower.genus(), factor(level / 2) * factor(level.div_ceil(2)));
            assert_eq!(tower.dimension_gain(ArfSemigroup::MAX_ARGUMENT), Ok(0));
            assert!(tower.order_bound(u128::MAX).is_err() && tower.element(u128::MAX).is_err());
        }
        assert!(ArfSemigroup::garcia_stichtenoth(q, highest + 1).is_err());
        assert!(ArfSemigroup::garcia_stichtenoth(q, highest).unwrap().to_semigroup().is_err());
    }
    assert!(ArfSemigroup::garcia_stichtenoth(1, 3).is_err());
    assert!(ArfSemigroup::inductive(&[(2, 0)]).is_err());
    assert!(ArfSemigroup::inductive(&[(u128::MAX, 2)]).is_err());
}
