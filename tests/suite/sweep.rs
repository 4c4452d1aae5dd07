//! Every divisor class and degree on the small curves, and every other kind of code.

use crate::common::*;
use agcodes::{Backend, Code, Curve, Design, Divisor, Field, OrderedBasis, Place, ndarray::Array2};
use agcodes_curves::internal::CurveFamilies;
use rand::{RngExt, seq::SliceRandom};
use rayon::prelude::*;

fn check_with_duals(codes: Vec<Code>) {
    let check = |code: &Code| {
        usize::from(check_code(code, rounds()))
            + usize::from(check_code(&code.dual().unwrap(), rounds()))
    };
    let with_true_distance: usize = codes.par_iter().map(check).sum();
    assert!(10 * with_true_distance >= codes.len() && !codes.is_empty(), "{with_true_distance}");
}

/// From below the first nonzero code to past the first full one.
fn degrees(curve: &str) -> std::ops::Range<i64> {
    let curve: Curve = curve.parse().unwrap();
    -2..(curve.points().len() + 2 * curve.genus()) as i64 + 1
}

#[test]
fn one_point_codes_of_every_degree() {
    let codes = Curve::examples().flat_map(|name| {
        let curve: Curve = name.parse().unwrap();
        degrees(&name)
            .map(move |m| Code::new(&curve, Design::Divisor(Divisor::at(Place::Q, m))).unwrap())
    });
    check_with_duals(codes.collect());
}

#[test]
fn two_point_codes_of_every_class_and_degree() {
    let curves = [
        ("hermitian:q=2", 3, 1),
        ("hermitian:q=3", 4, 1),
        ("hermitian:q=4", 5, 2),
        ("norm-trace:q=2,r=3", 7, 1),
        ("suzuki:q=8", 13, 5),
        ("line:q=7", 1, 1),
    ];
    let mut codes = Vec::new();
    for (curve, period, step) in curves {
        // The larger curves take every degree and every class, but not every pair of them.
        let step = if rounds() > 1 { 1 } else { step };
        for degree in degrees(curve) {
            let classes = (-2..period - 2).filter(|a| (a + degree) % step == 0);
            codes.extend(classes.map(|a| code(&format!("{curve},G={a}P{:+}Q", degree - a))));
            codes.push(code(&format!("{curve},G={degree}P")));
        }
    }
    check_with_duals(codes);
}

#[test]
fn klein_codes_on_every_set_of_points() {
    let mut codes = Vec::new();
    for degree in degrees("klein") {
        for a in -3..4 {
            let b = degree - a;
            let divisors = [
                format!("{a}P{:+}Q+2R", b - 2),
                format!("{a}P{b:+}Q"),
                format!("{a}R{b:+}P"),
                format!("{a}Q{b:+}R"),
            ];
            codes.extend(divisors.map(|divisor| code(&format!("klein:G={divisor}"))));
        }
        codes.extend(["P", "R"].map(|place| code(&format!("klein:G={degree}{place}"))));
    }
    check_with_duals(codes);
}

#[test]
fn improved_codes_reach_their_designed_distance() {
    let mut codes = Vec::new();
    for curve in Curve::examples().map(|name| name.parse::<Curve>().unwrap()) {
        for delta in 1..curve.points().len() {
            for design in [Design::Improved(delta), Design::ImprovedDual(delta)] {
                let code = Code::new(&curve, design).unwrap();
                assert!(code.distance() >= delta && code.radius() >= (delta - 1) / 2, "{code}");
                codes.push(code);
            }
        }
    }
    check_with_duals(codes);
}

#[test]
fn any_subset_and_order_of_points() {
    let mut rng = rng(1);
    let mut codes = Vec::new();
    let designs = ["G=7Q", "G=16Q", "G=-1P+12Q", "G=3P+19Q", "improved=4", "improved-dual=5"];
    for curve in ["hermitian:q=3", "hermitian:q=4", "suzuki:q=8", "klein:", "line:q=32"] {
        for design in designs.repeat(4) {
            let whole = code(&format!("{curve},{design}"));
            let mut positions: Vec<usize> = (0..whole.n()).collect();
            positions.shuffle(&mut rng);
            positions.truncate(rng.random_range(5..=whole.n()));
            let part = whole.on_points(&positions).unwrap();
            assert!(part.points().iter().eq(
                positions.iter().map(|&p| whole.points()[p].clone()).collect::<Vec<_>>().iter()
            ));
            codes.push(part);
        }
    }
    check_with_duals(codes);
}

#[test]
fn shortened_and_punctured_codes() {
    for name in [
        "hermitian:q=2,k=3",
        "hermitian:q=3,k=12",
        "klein:G=8P+0Q+0R,dual",
        "reed-muller:q=2,m=4,r=1",
    ] {
        let parent = code(name);
        let cuts =
            (0..=parent.k()).flat_map(|s| (0..=parent.n() - parent.k()).map(move |p| (s, p)));
        for (shorten, puncture) in cuts.filter(|(s, p)| s + p < parent.n()) {
            let cut = parent.shorten(shorten).unwrap().puncture(puncture).unwrap();
            assert_eq!((cut.n(), cut.k()), (parent.n() - shorten - puncture, parent.k() - shorten));
            assert!(
                2 * cut.radius() + puncture + 1 >= 2 * parent.radius() || cut.k() == 0,
                "{cut}"
            );
            check_code(&cut, rounds());
        }
    }
}

#[test]
fn reed_muller_codes_have_their_known_distance() {
    let mut codes = Vec::new();
    for (q, m) in [(2, 1), (2, 4), (2, 6), (3, 3), (4, 2), (5, 2), (9, 2)] {
        for r in 0..=m * (q - 1) {
            let code = Code::reed_muller(q, m, r).unwrap();
            let (whole, rest) = (r / (q - 1), r % (q - 1));
            let distance = if whole == m { 1 } else { (q - rest) * q.pow((m - whole - 1) as u32) };
            assert_eq!((code.distance(), code.radius()), (distance, (distance - 1) / 2), "{code}");
            codes.push(code);
        }
    }
    check_with_duals(codes);
}

#[test]
fn codes_from_any_ordered_basis() {
    let (mut rng, field) = (rng(2), Field::new(4).unwrap());
    let hermitian =
        OrderedBasis::affine_variety(&field, &[("x", 2), ("y", 3)], &["y^2+y=x^3"]).unwrap();
    assert_eq!(hermitian.matrix(), code("hermitian:q=2,k=8").generator_matrix().unwrap());
    let mut bases = vec![
        OrderedBasis::new(&field, hermitian.matrix().view()).unwrap(),
        OrderedBasis::new(
            code("klein:k=1").field(),
            code("klein:k=23").generator_matrix().unwrap().view(),
        )
        .unwrap(),
        OrderedBasis::affine_variety(
            &Field::new(5).unwrap(),
            &[("x", 1), ("y", 1), ("z", 2)],
            &["x^2+y^2=z^2"],
        )
        .unwrap(),
        OrderedBasis::affine_variety(&Field::new(257).unwrap(), &[("t", 1)], &["t^16=1"]).unwrap(),
        hermitian,
    ];
    let random = |_| {
        OrderedBasis::new(
            &field,
            Array2::from_shape_simple_fn((7, 7), || rng.random_range(0..4)).view(),
        )
        .ok()
    };
    bases.extend((0..6).filter_map(random));
    assert!(bases.len() > 6, "too few random matrices were taken as bases");
    let designs = |i| [Design::Dimension(i), Design::Improved(i), Design::ImprovedDual(i)];
    let codes = bases.iter().flat_map(|basis| {
        (1..=basis.n()).flat_map(designs).map(|design| Code::from_basis(basis, design).unwrap())
    });
    check_with_duals(codes.collect());
}

#[test]
fn larger_codes_on_every_back_end() {
    let names = [
        "hermitian:q=5,k=70",
        "hermitian:q=8,k=400",
        "hermitian:q=8,G=4P+460Q",
        "norm-trace:q=2,r=4,k=40",
        "gen-hermitian:q=3,r=3,k=170",
        "line:q=256,k=224",
        "line:q=256,k=100,dual",
        "line:q=256,G=-3P+150Q",
        "line:q=512,k=450",
        "line:q=512,k=200",
        "line:q=343,k=300",
        "plane:field=512,eq=y^2+y=x^3+x,k=480",
        "plane:field=257,eq=y^3+x^2y=x^4+3x+1,k=200",
    ];
    names.par_iter().for_each(|name| {
        // The scalar loops are slow, so the longer codes take them only for want of others.
        let code = code(name);
        let skips_scalar = code.n() >= 300 && Backend::available().count() > 1;
        for backend in Backend::available().skip(usize::from(skips_scalar)) {
            check_code(&on_backend(&code, backend), rounds());
        }
    });
}
