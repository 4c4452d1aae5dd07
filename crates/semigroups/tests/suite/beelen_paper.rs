//! The examples and tables of Beelen, *The order bound for general algebraic geometric codes*.

use crate::curves::{hermitian, klein, suzuki, two_point};
use crate::reference::{entries, int, list, numbers, papers};
use agcodes_semigroups::hermitian::{proposition_16, theorem_17};
use agcodes_semigroups::{Divisor, DivisorClasses, Place, Place::*, SequenceOptions, Splits};

fn definition_6(curve: &DivisorClasses, divisor: Divisor, places: &[Place]) -> i64 {
    let named = places.iter().fold(divisor, |named, &place| named.plus(place, 0));
    let options = SequenceOptions::new().splits(Splits::Trivial).places(places.iter().copied());
    curve.best_sequence(named, options).unwrap().value().unwrap() as i64
}

fn floor(curve: &DivisorClasses, divisor: Divisor) -> i64 {
    curve.floor_bound(divisor).unwrap().map_or(0, |bound| bound.value() as i64)
}

/// For i = 1..=count, the element of H(T; iU) outside H(T; (i − 1)U).
fn new_non_gaps(curve: &DivisorClasses, at: Place, other: Place, count: i64) -> Vec<i64> {
    let set = |i| curve.non_gaps(at, Divisor::at(other, i)).unwrap().take(50);
    (1..=count).map(|i| set(i).find(|&j| !set(i - 1).any(|k| k == j)).unwrap()).collect()
}

#[test]
fn example_8() {
    let (curve, data) = (klein(), papers("klein"));
    for at in Place::ALL {
        for other in Place::ALL.into_iter().filter(|&other| other != at) {
            let expected = &data["new_elements"][format!("H({at};i{other})")];
            assert_eq!(new_non_gaps(&curve, at, other, 7), numbers::<i64>(expected));
        }
        let nu = curve.nu(at, Divisor::at(P, 6), Divisor::default()).unwrap();
        assert_eq!(data[format!("nu_{at}_6P")], nu);
    }
    assert_eq!(curve.gaps(P, Divisor::at(P, 5)).unwrap(), [1, 2, 4]);
    for (name, code) in entries(&data["codes"]) {
        let bound = |places: &[Place]| definition_6(&curve, name.parse().unwrap(), places);
        for place in Place::ALL {
            assert_eq!(code[place.to_string()], bound(&[place]));
        }
        assert_eq!(code["best_in_PQ"], bound(&[P, Q]));
        assert_eq!(code["best_in_PQR"], bound(&[P, Q, R]));
    }
}

#[test]
fn klein_table() {
    let curve = klein();
    for row in list(&papers("klein")["table"]).iter().map(numbers::<i64>) {
        let divisor = two_point(row[0], row[1]).with(R, 0);
        assert_eq!(curve.dimension(divisor), Ok(row[2] as u64));
        assert_eq!(definition_6(&curve, divisor, &[P, Q]), row[3], "{divisor}");
        assert_eq!(definition_6(&curve, divisor, &[P, Q, R]), row[4], "{divisor}");
        let options = SequenceOptions::new().coordinates(sum_for_klein_21());
        assert!(curve.best_sequence(divisor, options).unwrap().value().unwrap() as i64 <= row[5]);
        assert!(floor(&curve, divisor) <= row[5]);
    }
}

/// W is the line Z = 0, which cuts out 3Q + R, and x⁷ − 1 has divisor D − 14Q − 7R.
fn sum_for_klein_21() -> Divisor {
    "17Q+8R".parse().unwrap()
}

#[test]
fn suzuki_tables() {
    let (curve, data) = (suzuki(8), papers("suzuki"));
    assert_eq!(curve.gaps(Q, Divisor::default()).unwrap(), numbers::<i64>(&data["gaps"]));
    assert_eq!(new_non_gaps(&curve, Q, P, 12), numbers::<i64>(&data["table_3"]));
    for table in [&data["table_1"], &data["table_2"]] {
        for (column, b) in list(&table["b"]).iter().enumerate() {
            let divisor = two_point(int(&table["a"]), int(b));
            assert_eq!(table["d_f"][column], floor(&curve, divisor));
            assert_eq!(table["d_o"][column], definition_6(&curve, divisor, &[P, Q]));
        }
    }
    for row in list(&data["full"]).iter().map(numbers::<i64>) {
        let divisor = two_point(row[0], row[1]);
        let order = |places| definition_6(&curve, divisor, places);
        let dimension = curve.dimension(divisor).unwrap() as i64;
        let found = [dimension, floor(&curve, divisor), order(&[P, Q]), order(&[Q]), order(&[P])];
        assert_eq!(found, row[2..], "{divisor}");
    }
}

#[test]
fn hermitian_tables() {
    for (q, case) in entries(&papers("hermitian_bounds")["cases"]) {
        let q = q.parse().unwrap();
        let curve = hermitian(q);
        for row in list(&case["table"]) {
            let divisor = two_point(int(&row[0]), int(&row[1]));
            assert_eq!(row[2], curve.nu(P, divisor, Divisor::default()).unwrap());
            assert_eq!(row[3], curve.nu(Q, divisor, Divisor::default()).unwrap());
            assert_eq!(row[4], definition_6(&curve, divisor, &[P, Q]));
            assert_eq!(row[5].as_u64(), theorem_17(q as u64, divisor).unwrap());
        }
    }
}

#[test]
fn hermitian_closed_forms_equal_the_search() {
    for q in [2, 3, 4, 5, 7, 8] {
        let curve = hermitian(q);
        for (a, degree) in (-q - 2..=3).flat_map(|a| (0..2 * q * q).map(move |d| (a, d))) {
            let divisor = two_point(a, degree - a);
            let found = Some(definition_6(&curve, divisor, &[P, Q]) as u64);
            let low = proposition_16(q as u64, divisor).unwrap();
            assert!(low.is_none() || low == found);
            if degree > q * q - q - 2 {
                assert_eq!(theorem_17(q as u64, divisor), Ok(found));
            } else {
                assert_eq!(low.is_some(), a % (q + 1) != 0);
            }
        }
    }
    assert!(theorem_17(1, two_point(0, 5)).is_err());
    assert!(proposition_16(4, Divisor::at(R, 5)).is_err());
}

#[test]
fn coordinates_make_the_hermitian_bound_exact() {
    let mut codes = 0;
    for (q, case) in entries(&papers("hermitian_distances")["cases"]) {
        let q: i64 = q.parse().unwrap();
        let curve = hermitian(q);
        let sum = two_point(-1, q * q * q + q * q - q - 2);
        for row in list(&case["rows"]) {
            let divisor = two_point(int(&row[0]), int(&row[1]));
            assert_eq!(row[4], definition_6(&curve, divisor, &[P, Q]));
            for splits in [Splits::Trivial, Splits::Best] {
                let options = SequenceOptions::new().splits(splits).coordinates(sum);
                assert_eq!(curve.best_sequence(divisor, options).unwrap().value(), row[5].as_u64());
            }
            codes += 1;
        }
    }
    assert_eq!(codes, 141);
}
