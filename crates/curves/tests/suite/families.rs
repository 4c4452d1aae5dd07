//! Each family's points and invariants.

use agcodes_curves::{
    Curve,
    internal::{CurveComputed, parse_polynomial},
};
use agcodes_gf::Field;

use crate::{curve, examples};

/// The solutions of a curve's printed equation, by trying every pair.
fn solutions(curve: &Curve) -> Vec<Vec<u16>> {
    let field = curve.field();
    let terms = parse_polynomial(field, &["x", "y"], curve.equation()).unwrap();
    let value = |x: u16, y: u16| {
        let powers = |e: &[usize]| field.mul(field.pow(x, e[0] as u64), field.pow(y, e[1] as u64));
        terms.iter().fold(0, |sum, (e, &c)| field.add(sum, field.mul(c, powers(e))))
    };
    let pairs = field.elements().flat_map(|x| field.elements().map(move |y| (x, y)));
    pairs.filter(|&(x, y)| value(x, y) == 0).map(|(x, y)| vec![x, y]).collect()
}

#[test]
fn the_affine_points_are_the_solutions_of_the_equation_in_order() {
    // A singular point may be several places or none, and the tower is no plane curve.
    for curve in examples().iter().filter(|curve| !curve.is_computed()) {
        let affine = curve.points().iter().take_while(|point| point.is_affine());
        // The line's points leave out y, which is 0.
        let points: Vec<Vec<u16>> =
            affine.map(|point| [point.coordinates(), &[0]].concat()[..2].to_vec()).collect();
        assert_eq!(points, solutions(curve), "{curve}");
        let at_infinity = &curve.points()[points.len()..];
        assert!(!at_infinity.is_empty(), "{curve}");
        assert!(at_infinity.iter().all(|point| !point.is_affine() && point.place().is_some()));
    }
}

#[test]
fn the_genus_counts_the_gaps_and_allows_the_points() {
    for curve in examples() {
        let (q, genus, points) = (curve.field().order(), curve.genus(), curve.points().len());
        assert_eq!(curve.semigroup().genus(), genus as u64, "{curve}");
        assert!(points.abs_diff(q + 1) <= genus * (4 * q).isqrt(), "{curve}: Hasse-Weil-Serre");
        if let Some(degree) = curve.plane_degree() {
            assert_eq!(2 * genus + 3 * degree, degree * degree + 2, "{curve}");
        }
    }
}

/// From Munuera and Olaya-León, §5, and Beelen, Example 8.
#[test]
fn the_invariants_are_those_of_the_literature() {
    for (name, genus, points, generators, is_castle) in [
        ("hermitian:q=4", 6, 65, &[4, 5][..], true),
        ("hermitian:q=16", 120, 4097, &[16, 17], true),
        ("norm-trace:q=2,r=3", 9, 33, &[4, 7], true),
        ("gen-hermitian:q=2,r=3", 6, 33, &[4, 6, 9], true),
        ("suzuki:q=8", 14, 65, &[8, 10, 12, 13], true),
        ("suzuki:q=32", 124, 1025, &[32, 36, 40, 41], true),
        ("klein", 3, 24, &[3, 5, 7], false),
        ("line:q=16", 0, 17, &[1], true),
    ] {
        let curve = curve(name);
        assert_eq!((curve.genus(), curve.points().len()), (genus, points), "{name}");
        assert_eq!(curve.semigroup().minimal_generators(), generators, "{name}");
        assert_eq!(curve.is_castle(), is_castle, "{name}");
    }
}

/// y² = x³ + ax + b is singular exactly where 4a³ + 27b² = 0.
#[test]
fn a_cubic_loses_its_genus_where_its_discriminant_vanishes() {
    let field = Field::new(7).unwrap();
    for (a, b) in (0..7).flat_map(|a| (0..7).map(move |b| (a, b))) {
        let curve = Curve::plane(&field, &format!("y^2=x^3+{a}x+{b}")).unwrap();
        let is_smooth = (4 * a * a * a + 27 * b * b) % 7 != 0;
        assert_eq!((curve.genus(), curve.is_computed()), (is_smooth.into(), !is_smooth), "{curve}");
    }
    // The double roots of (x² + 1)²·x lie in GF(49) only.
    assert_eq!(Curve::plane(&field, "y^2=x(x^2+1)^2").unwrap().genus(), 0);
}

/// y^m = Π (x − a)^e has its genus from the exponents, by Hurwitz's formula.
#[test]
fn kummer_curves_have_hurwitzs_genus() {
    let field = Field::new(13).unwrap();
    let gcd = |a: usize, b: usize| {
        (1..=a).rfind(|d| a.is_multiple_of(*d) && b.is_multiple_of(*d)).unwrap()
    };
    for (m, exponents) in [(12, [1, 4, 9]), (10, [5, 4, 1]), (9, [6, 2, 21]), (30, [6, 10, 15])] {
        let [a, b, c] = exponents;
        let curve = Curve::plane(&field, &format!("y^{m}=x^{a}(x+1)^{b}(x^2+2)^{c}")).unwrap();
        let ramified: usize = [a, b, c, c, a + b + 2 * c].iter().map(|&e| m - gcd(m, e)).sum();
        assert_eq!(2 * curve.genus() + 2 * m, ramified + 2, "{curve}");
    }
}
