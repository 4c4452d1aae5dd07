//! The searches on their own, knowing no bound, and then every bound against them.

use alloc::{format, string::String, vec, vec::Vec};

use agcodes_bounds::Witness;
use agcodes_core::{Curve, Place};
use agcodes_curves::internal::CurveFamilies;
use rand::RngExt;

use super::*;

/// The least weight over all messages.
fn enumerated(code: &Code) -> usize {
    let (q, k) = (code.field().order(), code.k() as u32);
    let weight = |number: usize| {
        let message: Vec<u16> = (0..k).map(|i| (number / q.pow(i) % q) as u16).collect();
        code.encode(&message).unwrap().iter().filter(|&&symbol| symbol != 0).count()
    };
    (1..q.pow(k)).map(weight).min().unwrap()
}

/// The distance, searched from the lower bound 1; `None` past the work limit.
fn unaided(code: &Code, limit: u64) -> Option<usize> {
    let mut silent = |_| ();
    let mut search = Search::new(code.n(), 1, &mut silent);
    search.run::<u8>(code, limit).ok()?;
    assert!(code.syndromes(&search.word).unwrap().iter().all(|&symbol| symbol == 0), "{code}");
    Some(search.state.upper)
}

#[test]
fn each_search_alone_equals_enumeration() {
    let names = [
        "hermitian:q=2,k=3",
        "hermitian:q=2,k=5",
        "hermitian:q=3,k=4,points=0-13",
        "klein:k=4,points=3-17",
        "reed-muller:q=2,m=4,r=2",
        "reed-muller:q=3,m=2,r=2",
        "plane:field=5,eq=y^2=x^5-x+1,k=4",
        "line:q=7,k=4",
    ];
    for code in names.map(|name| name.parse::<Code>().unwrap()) {
        let kernels = Kernels::<u8>::new(code.field(), code.backend()).unwrap();
        let (expected, mut silent) = (enumerated(&code), |_| ());
        let sets = messages::disjoint_sets(&kernels, &code.generator_matrix().unwrap());
        assert!(!sets.is_empty(), "{code}");
        for count in 1..=sets.len() {
            let mut search = Search::new(code.n(), 1, &mut silent);
            messages::search(&sets[..count], &mut search);
            assert_eq!(search.state.upper, expected, "{code} on {count} sets");
        }
        let mut search = Search::new(code.n(), 3, &mut silent);
        columns::search(&kernels, &code.parity_check_matrix().unwrap(), &mut search);
        assert_eq!(search.state.upper, expected, "{code} by columns");
    }
}

/// The designs on a curve: each class and degree of each set of places, and the improved codes.
fn designs(curve: &Curve) -> Vec<String> {
    let (n, genus) = (curve.points().len() as i64 - 1, curve.genus() as i64);
    let period = curve.divisor_classes().unwrap().period() as i64;
    let has = |place| curve.places().any(|known| known == place);
    let mut designs = vec![];
    for degree in -2..=n + 2 * genus {
        designs.push(format!("G={degree}Q"));
        designs.extend(has(Place::P).then(|| format!("G={degree}P")));
        for a in (-1..period - 1).filter(|_| has(Place::P)) {
            designs.push(format!("G={a}P{:+}Q", degree - a));
            if has(Place::R) {
                designs.push(format!("G={a}P{:+}R", degree - a));
                designs.push(format!("G={a}P{:+}Q+0R", degree - a));
                designs.push(format!("G={a}P{:+}Q+2R", degree - a - 2));
            }
        }
    }
    let keys = ["k", "improved", "improved-dual"];
    designs.extend((1..=n).flat_map(|value| keys.map(|key| format!("{key}={value}"))));
    designs
}

/// Checks a code's bounds against its distance, or else against the lightest word found.
fn check(code: &Code, limit: u64) -> bool {
    let bounds = code.bounds();
    assert_eq!(bounds.best(), code.distance(), "{code}");
    assert!(bounds.skipped().is_empty() && 2 * code.radius() < bounds.best(), "{code}");
    if code.k() == 0 {
        assert_eq!(bounds.best(), code.n() + 1, "{code}");
        return false;
    }
    for bound in bounds.iter() {
        assert!(bound.value() <= bounds.best() as i64, "{code}: {bound:?}");
        if let Witness::Set { members, .. } = bound.witness() {
            assert_eq!(members.len() as i64, bound.value() + bound.lost() as i64, "{code}");
        }
    }
    let mut silent = |_| ();
    let mut search = Search::new(code.n(), 1, &mut silent);
    let is_settled = match search.run::<u8>(code, limit) {
        Ok(_) => true,
        Err(Error::TooMuchWork { .. }) => false,
        Err(other) => panic!("{code}: {other}"),
    };
    assert!(bounds.best() <= search.state.upper, "{code} has {:?}: {bounds:?}", search.word);
    assert!(!(is_settled && bounds.is_exact()) || bounds.best() == search.state.upper, "{code}");
    is_settled
}

/// Checks one in `thinning` of the codes on a curve, each also on random points and cut.
/// Returns how many codes were checked, and how many of those against their true distance.
fn sweep(curve: &str, thinning: u32, limit: u64) -> (usize, usize) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    let separator = if curve.contains(':') { ',' } else { ':' };
    let (mut checked, mut settled) = ([0; 4], 0);
    for design in designs(&curve.parse().unwrap()) {
        for dual in ["", ",dual"] {
            if !random.random_ratio(1, thinning) {
                continue;
            }
            let code: Code = format!("{curve}{separator}{design}{dual}").parse().unwrap();
            let mut points: Vec<usize> = (0..code.n()).collect();
            let without_first = code.on_points(&points[1..]);
            points.shuffle(&mut random);
            let chosen = code.on_points(&points[..random.random_range(1..=code.n())]);
            let cut = code.shorten(random.random_range(0..3)).and_then(|code| code.puncture(1));
            // Some designs do not fit fewer points, and some codes have nothing to cut.
            for (kind, code) in [Ok(code), without_first, chosen, cut].into_iter().enumerate() {
                let Ok(code) = code else { continue };
                checked[kind] += 1;
                settled += usize::from(check(&code, limit));
            }
        }
    }
    assert!(!checked.contains(&0), "{curve}: some kind of code was never built");
    (checked.iter().sum(), settled)
}

/// Each curve, with the thinning that keeps its sweep short.
const CURVES: [(&str, u32); 12] = [
    ("line:q=5", 1),
    ("hermitian:q=2", 1),
    ("plane:field=5,eq=y^2=x^5-x+1", 1),
    ("plane:field=7,eq=y^2=x^3+3", 1),
    ("plane:field=7,eq=y^3=x^4+x+1", 1),
    ("plane:field=8,eq=y^2+y=x^7+x", 1),
    ("plane:field=11,eq=y^2=x^5+4", 16),
    ("klein", 100),
    ("hermitian:q=3", 50),
    ("norm-trace:q=2,r=3", 120),
    ("gen-hermitian:q=2,r=3", 40),
    ("suzuki:q=8", 600),
];

#[test]
fn no_bound_exceeds_the_distance() {
    // A family with no curve in the list still has its first example checked.
    let is_listed =
        |family: &str| CURVES.iter().any(|(curve, _)| curve.split(':').next() == Some(family));
    let first_example =
        |family| Curve::examples().find(|name| name.split(':').next() == Some(family));
    let unlisted: Vec<_> =
        Curve::families().filter(|family| !is_listed(family)).filter_map(first_example).collect();
    for (curve, thinning) in
        CURVES.into_iter().chain(unlisted.iter().map(|name| (name.as_str(), 4)))
    {
        let (checked, settled) = sweep(curve, thinning, 1 << 20);
        assert!(settled > 0, "{curve}: none of {checked} codes settled");
    }
}

#[test]
#[ignore = "takes many minutes"]
fn no_bound_exceeds_the_distance_on_any_small_code() {
    extern crate std;
    for (curve, _) in CURVES {
        let (checked, settled) = sweep(curve, 1, 1 << 25);
        std::println!("{curve}: {checked} codes, {settled} against their true distance");
    }
}

#[test]
fn reed_muller_bounds_are_the_distance() {
    for (q, m) in [(2, 4), (3, 2), (4, 2)] {
        for code in (0..=m * (q - 1)).map(|r| Code::reed_muller(q, m, r).unwrap()) {
            assert_eq!(unaided(&code, u64::MAX), Some(code.distance()), "{code}");
            for code in [code.dual().unwrap(), code.clone()] {
                assert_eq!(check(&code, u64::MAX), code.k() > 0, "{code}");
            }
        }
    }
}
