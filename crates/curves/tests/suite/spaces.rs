//! Bases of L(G), against Riemann-Roch and the ranks of their values.

use agcodes_curves::{
    Curve, Monomial,
    internal::{CurveComputed, CurveSpaces},
};
use agcodes_gf::{Backend, kernels::Kernels, linear::Echelon};
use agcodes_semigroups::{Divisor, Place};

use crate::{curve, examples};

/// Divisors of every degree that matters, on each set of places with Q and in several classes.
fn divisors(curve: &Curve) -> Vec<Divisor> {
    let mut others = vec![Divisor::default()];
    for place in curve.places().filter(|&place| place != Place::Q) {
        let named = others.iter().flat_map(|rest| [-2, 0, 3].map(|count| rest.with(place, count)));
        others.extend(named.collect::<Vec<_>>());
    }
    let degrees = -1..2 * curve.genus() as i64 + 4;
    let with_degree = |rest: Divisor, degree| rest.with(Place::Q, degree - rest.degree());
    degrees.flat_map(|degree| others.iter().map(move |&rest| with_degree(rest, degree))).collect()
}

fn values(curve: &Curve, divisor: &Divisor, function: &Monomial) -> Vec<u16> {
    let points = curve.coordinates(divisor, None).unwrap();
    if !curve.is_computed() {
        return curve.values(function, &points).collect();
    }
    // The variables are z, and then the ring's basis.
    let modules = curve.computed_modules(None, points.len(), &points).unwrap();
    let class = function.exponents()[1..].iter().position(|&e| e == 1).unwrap_or(0);
    let (field, power) = (curve.field(), function.exponents()[0] as u64);
    let pairs = modules.z().iter().zip(&modules.ring.values[class]);
    pairs.map(|(&z, &value)| field.mul(field.pow(z, power), value)).collect()
}

fn rank(curve: &Curve, rows: impl IntoIterator<Item = Vec<u16>>) -> usize {
    let kernels = Kernels::<u16>::new(curve.field(), Backend::Scalar).unwrap();
    let mut echelon = Echelon::default();
    let is_new = |mut row: Vec<u16>| {
        let columns = 0..row.len();
        echelon.insert(&kernels, &mut row, columns)
    };
    rows.into_iter().map(is_new).filter(|&is_new| is_new).count()
}

#[test]
fn dimensions_obey_riemann_roch_and_clifford() {
    for curve in examples() {
        let (genus, classes) = (curve.genus() as i64, curve.divisor_classes().unwrap());
        for divisor in divisors(&curve) {
            let (dimension, degree) = (curve.basis(&divisor).unwrap().len(), divisor.degree());
            let least = (degree + 1 - genus).max(0);
            let most = if (0..=2 * genus - 2).contains(&degree) { degree / 2 + 1 } else { least };
            assert!((least..=most).contains(&(dimension as i64)), "{curve}, {divisor}");
            assert_eq!(classes.dimension(divisor), Ok(dimension as u64), "{curve}, {divisor}");
        }
    }
}

/// Both fail if a generator's values do not belong to its orders.
#[test]
fn a_basis_is_independent_and_has_no_more_zeros_than_poles() {
    for curve in examples() {
        for divisor in divisors(&curve) {
            let basis = curve.basis(&divisor).unwrap();
            let rows: Vec<_> = basis.iter().map(|f| values(&curve, &divisor, f)).collect();
            for row in &rows {
                let zeros = row.iter().filter(|&&value| value == 0).count();
                assert!(zeros as i64 <= divisor.degree(), "{curve}, {divisor}");
            }
            if rows.first().is_some_and(|row| divisor.degree() < row.len() as i64) {
                assert_eq!(rank(&curve, rows), basis.len(), "{curve}, {divisor}");
            }
        }
    }
}

/// This fails if a pole order is wrong, or a generator is missing.
#[test]
fn products_stay_in_the_space_of_the_sum() {
    for curve in examples() {
        let (field, half) = (curve.field(), Divisor::at(Place::Q, 2 * curve.genus() as i64));
        for degree in 0..=half.degree() {
            let (first, sum) = (Divisor::at(Place::Q, degree), half.plus(Place::Q, degree));
            let rows = |divisor: Divisor| -> Vec<Vec<u16>> {
                curve.basis(&divisor).unwrap().iter().map(|f| values(&curve, &sum, f)).collect()
            };
            let (factor, space) = (rows(first).pop().unwrap(), rows(sum));
            let times_factor =
                |row: Vec<u16>| row.iter().zip(&factor).map(|(&a, &b)| field.mul(a, b)).collect();
            let with_products =
                space.iter().cloned().chain(rows(half).into_iter().map(times_factor));
            assert_eq!(rank(&curve, with_products), rank(&curve, space.clone()), "{curve}, {sum}");
        }
    }
}

#[test]
fn coordinates_leave_out_the_named_places_and_follow_a_choice() {
    let (klein, support) = (curve("klein"), "0P+3Q".parse().unwrap());
    let usual = klein.coordinates(&support, None).unwrap();
    assert!(usual.iter().copied().eq((1..22).chain([23])));
    assert_eq!(*klein.coordinates(&support, Some(&[21, 0])).unwrap(), [23, 1]);
    for choice in [&[3, 3][..], &[22]] {
        let message = klein.coordinates(&support, Some(choice)).unwrap_err().to_string();
        assert!(message.contains("distinct positions below 22"), "{message}");
    }
}
